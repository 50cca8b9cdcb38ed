"""Users' tables, in three steps: find the table in its file, name its columns, and read its cells."""
