"""Pages and tables from plain data. Nothing here reads a graph."""
