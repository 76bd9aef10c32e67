"""The driver and the graph's Cypher: connection, definition, lookup, reader, write-back and loading."""
