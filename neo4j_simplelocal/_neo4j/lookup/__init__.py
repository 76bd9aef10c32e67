"""Finding the nodes that names stand for."""
