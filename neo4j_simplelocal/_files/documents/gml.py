"""GML, through NetworkX."""

from __future__ import annotations

import re

from ..._options import FileOptions
from ..reading import Reading
from ..text import Source
from . import attributes
from .attributes import Format

GML = Format("GML", naming=("label", "name"), numbers_nodes=True)
TEXT = r'"[^"]*"|#.*'  # passed over


def read(source: Source, options: FileOptions) -> Reading:
    import networkx as nx

    text = re.sub(rf"{TEXT}|(?<!\S)([-+]?\d+)([eE][-+]?\d+)|\b(graph\s*\[)", _adapted, source.text())
    with attributes.explaining(source, "GML"):
        graph = nx.parse_gml(text.split("\n"), label="id")
        return attributes.read(source, options, GML, attributes.elements_of(graph))


def _adapted(match: re.Match[str]) -> str:
    """NetworkX reads igraph's `1e-05` as 1, refuses an edge that comes twice, and may turn an undirected one round."""
    if match[1]:
        return f"{match[1]}.0{match[2]}"
    return f"{match[3]} directed 1 multigraph 1 " if match[3] else match[0].replace("\n", " ")
