"""Servers, graphs and independent answers for the tests."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
