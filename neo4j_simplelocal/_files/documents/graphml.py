"""GraphML, read as a stream and with line numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..text import Source
from . import attributes, markup
from .attributes import Element, Format

NAMING = ("name", "label", "id")  # igraph keeps the ids that it has read in an attribute, and numbers the nodes anew.


def read(source: Source, options: FileOptions) -> Reading:
    top = takewhile(lambda event: event[1] != "graph", markup.events(source))
    keys = [values.get("id", "") for _, tag, _, values, _ in top if tag == "key" and values is not None]
    # NetworkX calls its keys d0, d1 and so on, and its ids are the nodes themselves. Gephi numbers the nodes.
    numbers_nodes = not all(re.fullmatch(r"d\d+", key) for key in keys)
    format = Format("GraphML", NAMING, numbers_nodes)
    return attributes.read(source, options, format, _elements(source))


def _elements(source: Source) -> Iterator[Element]:
    names: dict[str, str] = {}  # of the attributes, by key
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    unfinished: list[Element] = []  # A node may hold a graph.
    key, domain = "", ""
    for line, tag, parent, values, text in markup.events(source):
        if values is not None:
            if tag == "data":
                key = values.get("key", "")
            elif tag == "edge" and parent == "graph":
                unfinished.append((line, values.get("source", ""), values.get("target", ""), dict(defaults[tag])))
            elif tag == "node" and parent == "graph":
                unfinished.append((line, values.get("id", ""), None, dict(defaults[tag])))
            elif tag == "key":
                key, domain = values.get("id", ""), values.get("for", "all")
                names[key] = values.get("attr.name", key)
            elif tag == "hyperedge":
                raise source.error(line, Notice("xml_element", tag=tag))
        elif tag in ("node", "edge") and parent == "graph":
            yield unfinished.pop()
        elif text and unfinished and tag == "data" and parent in ("node", "edge"):
            unfinished[-1][3][names.get(key, key)] = text
        elif text and unfinished and tag == "NodeLabel":  # yEd's
            unfinished[-1][3].setdefault("label", text)
        elif text and tag == "default" and parent == "key":
            for kind in defaults.keys() if domain == "all" else defaults.keys() & {domain}:
                defaults[kind][names[key]] = text
