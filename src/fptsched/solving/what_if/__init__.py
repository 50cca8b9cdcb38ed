"""What would help most: changes to a problem, each solved from the present schedule."""
