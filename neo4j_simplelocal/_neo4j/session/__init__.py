"""Running Cypher: the seam to a database, and its implementation on the Bolt driver."""
