"""Every assignment, item by item."""
