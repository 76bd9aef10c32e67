"""A load between the reader of its files and the writer of a database."""
