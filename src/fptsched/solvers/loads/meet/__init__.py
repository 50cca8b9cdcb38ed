"""Few jobs with large times: meet in the middle."""
