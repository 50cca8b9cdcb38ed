"""What test runners write about how long each test took."""
