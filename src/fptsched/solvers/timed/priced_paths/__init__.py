"""One priced path through time for each kind of machine, with arc elimination and branching."""
