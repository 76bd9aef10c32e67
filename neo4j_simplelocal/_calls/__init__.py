"""What procedures and jobs share: Cypher's spelling of options and results, and the methods by name."""
