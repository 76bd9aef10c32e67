"""Sharing queries and rows among the runs of a batch."""
