"""Servers, graphs and independent answers for the tests."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# For tests that write the answers to several questions under one label.
replacing = pytest.mark.filterwarnings("ignore:.* held the answer to another question")

# For tests on graphs or seeds of every kind, some of which have no community.
any_graph = pytest.mark.filterwarnings(
    "ignore:Found no community",
    "ignore:The answer's size is",
    "ignore:The answer is a mixture",
    "ignore:The set is only loosely",
    "ignore:Taking `keep`",
)
