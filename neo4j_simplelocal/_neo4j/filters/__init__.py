"""Filters: a subset of Cypher that is parsed and written out again, so that a user's text never reaches the server.

A worker runs filters for anyone who can create a job. So names are quoted, every value becomes a parameter, and
nothing is accepted that could scan, write, or give two answers.
"""
