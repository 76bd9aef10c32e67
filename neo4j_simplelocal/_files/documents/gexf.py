"""GEXF, through NetworkX. It gets a copy that has passed the XML defences, and that holds only what matters here."""

from __future__ import annotations

import io
from xml.etree.ElementTree import TreeBuilder, tostring

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..text import Source
from . import attributes, markup
from .attributes import Format

GEXF = Format("GEXF", naming=("label", "name"), numbers_nodes=True, default_weight=1.0)
KEPT = {
    **dict.fromkeys(("gexf", "graph", "nodes", "edges", "attvalues", "default"), ()),
    "attributes": ("class",),
    "attribute": ("id", "title"),
    "attvalue": ("for", "value"),
    "node": ("id", "label"),
    "edge": ("source", "target", "weight", "label"),
}
# With these NetworkX takes any version, keeps each edge as it is written, and leaves the values as text.
SET = {
    "gexf": {"xmlns": "http://www.gexf.net/1.2draft"},
    "graph": {"defaultedgetype": "directed"},
    "attribute": {"type": "string"},
}
REQUIRED = {"node": ("id",), "edge": ("source", "target")}


def read(source: Source, options: FileOptions) -> Reading:
    import networkx as nx

    with attributes.explaining(source, "GEXF"):
        graph = nx.read_gexf(io.BytesIO(_plain_copy(source)))
        for _, _, values in graph.edges(data=True):
            values.update(graph.graph["edge_default"] | values)
        return attributes.read(source, options, GEXF, attributes.elements_of(graph))


def _plain_copy(source: Source) -> bytes:
    tree, has_weight = TreeBuilder(), False
    for line, tag, _, values, text in markup.events(source):
        if tag not in KEPT:
            continue
        if values is None:
            tree.data(text)
            tree.end(tag)
            continue
        if lacking := [name for name in REQUIRED.get(tag, ()) if name not in values]:
            raise source.error(line, Notice("element_lacks", tag=tag, attribute=lacking[0]))
        kept = {name: values[name] for name in KEPT[tag] if name in values}
        if tag == "attvalue":
            kept.setdefault("for", values.get("id", ""))  # as in version 1.0
            if kept["for"] == "weight" and has_weight:
                raise source.error(line, Notice("dynamic_weight"))
        has_weight = tag == "attvalue" and (has_weight or kept["for"] == "weight")
        tree.start(tag, kept | SET.get(tag, {}))
    return bytes(tostring(tree.close()))
