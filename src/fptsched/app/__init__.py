"""`fptsched app`: a page on this computer, in which files are dropped, planned and changed.

| Module | Job |
|---|---|
| `server`, `guard`, `routes` | Listen on loopback, refuse what is not the user's own page, and answer that |
| `desk`, `settings`, `changes` | All that the user has given and decided; and what each request does to it |
| `session` | The desk's history, with the plan of each step in it |
| `uploads`, `examples` | The copies of the files |
| `processes`, `messages` | A process for each reading and search, and what it sends back |
| `work/` | What runs in those processes. Nothing else reads a user's file |
| `static/` | The page. Its chart is that of `report` |
"""
