"""Large neighbourhood search on the propagation engine: free some tasks, and keep the rest in their order."""
