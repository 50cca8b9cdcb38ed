"""Good schedules under any mix of rules: four searches, each for the problems that suit it."""
