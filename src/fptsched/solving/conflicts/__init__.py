"""Why a problem has no schedule: a few of its conditions that cannot hold together, and what would mend that."""
