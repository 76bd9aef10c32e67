"""A graph in Neo4j: its definition, and a folder for each job that is done with it."""
