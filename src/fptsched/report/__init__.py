"""Results for people: the terminal, rows for spreadsheets, and the page."""
