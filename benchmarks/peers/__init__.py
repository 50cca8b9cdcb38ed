"""The peers, each with the models that an expert would give it. They import nothing of fptsched."""
