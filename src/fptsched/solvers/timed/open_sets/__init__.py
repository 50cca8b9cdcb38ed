"""One machine, where few windows overlap or the precedences are narrow."""
