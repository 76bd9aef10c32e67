"""Pajek, through NetworkX, one section at a time.

Given a whole file, NetworkX would merge the vertices that share a label, take a list of neighbours for an edge and its
weight, and drop a weight that it cannot read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..._notices import Notice
from ..._options import FileOptions
from ..mirrored import as_edges
from ..numbers import Weights
from ..reading import Entry, Reading
from ..text import STRAY, Source
from . import attributes
from .attributes import Element, Format

PAJEK = Format("Pajek", naming=("label",), numbers_nodes=True, default_weight=1.0)
VERTEX = re.compile(r'(\d+)(?:\s+(?:"([^"]*)"|(\S+)).*)?')
EDGE = re.compile(r"(\d+\s+\d+(?:\s+[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)?)(?:\s+[A-Za-z\[].*)?")
NEIGHBOURS = re.compile(r"(\d+(?:\s+\d+)*+)")
IGRAPH_QUOTE = "&#34;"
NOT_EDGES = ("*network", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


@dataclass
class Section:
    line: int
    heading: str
    lines: list[tuple[int, str]] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return re.split(r"[\s:]", self.heading)[0].lower()


def read(source: Source, options: FileOptions) -> Reading:
    with attributes.explaining(source, "Pajek"):
        return attributes.read(source, options, PAJEK, _elements(source, options))


def _sections(source: Source) -> list[Section]:
    sections: list[Section] = []
    for number, line in enumerate((line.strip(STRAY) for line in source.lines()), 1):
        if line.startswith("*"):
            sections.append(Section(number, line))
        elif line and line[0] not in "%#":
            sections[-1].lines.append((number, line))
    return sections


def _elements(source: Source, options: FileOptions) -> Iterator[Element]:
    sections = _sections(source)
    if len(networks := [section for section in sections if section.kind == "*network"]) > 1:
        raise source.error(networks[1].line, Notice("second_network"))
    vertices = next((section for section in sections if section.kind == "*vertices"), None)
    sizes = [int(size) for size in vertices.heading.split()[1:3]] if vertices else []
    if vertices is None or not sizes:
        raise source.error(None, Notice("no_vertices_line"))
    labels = {int(match[1]): match[2] or match[3] for match in _matches(source, vertices, VERTEX, "a vertex")}
    edges: list[Element] = []
    for section in sections:
        if section.kind not in (*NOT_EDGES, "*vertices"):
            # In a file of several relations, each has a section such as *Arcs :1 "likes".
            relation = {"type": name[1]} if (name := re.search('"(.+)"', section.heading)) else {}
            found = _matrix(source, options, section, sizes) if section.kind == "*matrix" else _edges(source, section)
            edges += [(0, tail, head, values | relation) for _, tail, head, values in found]
    for number in sorted(labels.keys() | {int(end or 0) for edge in edges for end in edge[1:3]}):
        if not 0 <= number <= sizes[0]:
            raise source.error(vertices.line, Notice("vertex_out_of_range", count=sizes[0], number=number))
        yield 0, str(number), None, {"label": (labels.get(number) or str(number)).replace(IGRAPH_QUOTE, '"')}
    yield from edges


def _matches(source: Source, section: Section, pattern: re.Pattern[str], what: str) -> Iterator[re.Match[str]]:
    for number, line in section.lines:
        if not (match := pattern.fullmatch(line)):
            raise source.error(number, Notice("not_pajek", text=line[:40], what=what))
        yield match


def _edges(source: Source, section: Section) -> Iterator[Element]:
    import networkx as nx

    if section.kind in ("*arcs", "*edges"):
        lines = (match[1] for match in _matches(source, section, EDGE, "an edge"))
        graph = nx.parse_pajek(["*vertices 0", "*arcs", *lines])
    elif section.kind in ("*arcslist", "*edgeslist"):
        lines = (match[1] for match in _matches(source, section, NEIGHBOURS, "a list of neighbours"))
        graph = nx.parse_adjlist(lines, create_using=nx.MultiDiGraph)
    else:
        raise source.error(section.line, Notice("pajek_section", kind=section.kind[:40]))
    for tail, head, values in graph.edges(data=True):
        yield 0, str(int(tail)), str(int(head)), attributes.as_texts(values)


def _matrix(source: Source, options: FileOptions, section: Section, sizes: list[int]) -> Iterator[Element]:
    """NetworkX reads only whole numbers here. In a two-mode network, the columns are the vertices after the rows."""
    height, offset = (sizes[1], sizes[1]) if len(sizes) > 1 else (sizes[0], 0)
    width, weights = sizes[0] - offset, Weights(source, "point", None)
    texts = [(number, text) for number, line in section.lines for text in line.split()]
    if len(texts) != height * width:
        raise source.error(section.line, Notice("pajek_matrix_size", count=len(texts), height=height, width=width))
    cells: list[Entry] = []
    for position, (number, text) in enumerate(texts):
        if weight := weights.read(text, number):
            row, column = divmod(position, width)
            cells.append((number, str(row + 1), str(offset + column + 1), weight, None))
    for line, tail, head, value, _ in as_edges(cells, options):
        yield line, tail, head, attributes.as_texts({"weight": value})
