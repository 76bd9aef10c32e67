"""A real Neo4j Community server in a folder of its own, on loopback only, and the installer of the plugin."""
