"""Servers, graphs and independent answers for the tests."""
