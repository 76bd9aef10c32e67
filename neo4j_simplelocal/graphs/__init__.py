"""What the methods read from, and write-back. Private: import the graphs from the package itself."""
