"""What runs in a working process: it reads a desk with the commands' own code, plans, and saves.

| Module | Job |
|---|---|
| `jobs`, `preloading` | What the server can start; and what is loaded before it does |
| `guessing` | Which verb the files are for |
| `verb`, `trade`, `shop`, `project`, `cut`, `plain` | Each verb's reading, plan, and levers |
| `sheets`, `tables` | The user's tables with the desk's edits; and as the page shows them |
| `searching`, `comparing`, `remarks` | A search's plans as it goes; what a change did; messages in the page's words |
"""
