"""Matrix Market through SciPy, and GML and Pajek through NetworkX."""

import io
import re
from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from ..._notices import Notice
from ..._options import FileOptions
from ..numbers import Weights
from ..reading import Entry, Reading, of_cells, refuse_options
from ..text import STRAY, Source
from . import attributes
from .attributes import Element, Format

GML = Format("GML", naming=("label", "name"), numbers_nodes=True)
PAJEK = Format("Pajek", naming=("label",), numbers_nodes=True, default_weight=1.0)
VERTEX = re.compile(r'(\d+)(?:\s+(?:"([^"]*)"|(\S+)).*)?')
NUMBERS = re.compile(r"((?:\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S))++)(?:\s+[A-Za-z\[].*)?")
NOT_EDGES = ("network", "vertices", "partition", "vector", "permutation", "cluster", "hierarchy")


def read_market(source: Source, options: FileOptions) -> Reading:
    import scipy

    refuse_options(source, options, "a Matrix Market file", "type_column", "key_attribute")
    banner, *lines = filter(None, (line.strip(STRAY) for line in source.text().split("\n")))
    text = "\n".join([f"%%MatrixMarket {banner.split(maxsplit=1)[1].lower()}", *lines, ""]).encode()
    height, width, count, _, field, symmetry = scipy.io.mminfo(io.BytesIO(text))
    if field == "complex" or symmetry not in ("general", "symmetric") or re.search(rb"(?m)^[^%\n]*,", text):
        raise ValueError("only a general or symmetric matrix of real numbers, with decimal points, is a graph")
    if count > 2 * len(lines):  # SciPy would make room for them first.
        raise ValueError(f"it declares {count:,} entries")
    matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(text)))
    weights, has_values = Weights(source, "point", None), field != "pattern"
    cells: list[Entry] = [
        (0, str(row + 1), str(column + 1), weights.read(str(value), 0) if has_values else None, None)
        for row, column, value in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    ]
    return of_cells(cells, options, one_mode=height == width)


def read_gml(source: Source, options: FileOptions) -> Reading:
    """NetworkX reads igraph's `1e-05` as 1, refuses an edge that comes twice, and may turn an undirected one round."""
    import networkx as nx

    def adapted(match: re.Match[str]) -> str:
        if match[1]:
            return f"{match[1]}.0{match[2]}"
        return f"{match[3]} directed 1 multigraph 1 " if match[3] else match[0].replace("\n", " ")

    text = re.sub(r'"[^"]*"|#.*|(?<!\S)([-+]?\d+)([eE][-+]?\d+)|\b(graph\s*\[)', adapted, source.text())
    return attributes.read(source, options, GML, attributes.elements_of(nx.parse_gml(text.split("\n"), label="id")))


def read_pajek(source: Source, options: FileOptions) -> Reading:
    """A section at a time. Of a whole file, NetworkX would merge vertices with one label, and misread lists."""
    sections: list[tuple[str, list[str]]] = []
    for number, line in enumerate((line.strip(STRAY) for line in source.text().split("\n")), 1):
        if line.startswith("*"):
            sections.append((line[1:], []))
        elif line and line[0] not in "%#":
            if not (numbers := NUMBERS.fullmatch(line)) and not sections[-1][0].lower().startswith(NOT_EDGES):
                raise ValueError(f"line {number} is no edge")
            sections[-1][1].append(line if sections[-1][0].lower().startswith(NOT_EDGES) or not numbers else numbers[1])
    if sum(heading.lower().startswith("network") for heading, _ in sections) > 1:
        raise source.error(None, Notice("second_network"))
    heading, vertices = next(section for section in sections if section[0].lower().startswith("vertices"))
    sizes = [int(size) for size in heading.split()[1:3]]
    labels = {str(int(one[1])): one[2] or one[3] for one in map(VERTEX.fullmatch, vertices) if one}
    of_edges = [section for section in sections if not section[0].lower().startswith(NOT_EDGES)]
    edges = [edge for section in of_edges for edge in _pajek_edges(*section, sizes, options)]
    ids = sorted({*labels, *(str(end) for edge in edges for end in edge[1:3])}, key=int)
    if ids and int(ids[-1]) > sizes[0]:
        raise ValueError(f"it declares {sizes[0]:,} vertices, but uses number {ids[-1]}")
    nodes: list[Element] = [(0, id, None, {"label": (labels.get(id) or id).replace("&#34;", '"')}) for id in ids]
    return attributes.read(source, options, PAJEK, nodes + edges)


def _pajek_edges(heading: str, lines: list[str], sizes: list[int], options: FileOptions) -> Iterator[Element]:
    import networkx as nx

    kind, named = re.split(r"[\s:]", heading.lower())[0], re.search('"(.+)"', heading)  # as in *Arcs :1 "likes"
    if kind == "matrix":  # In a two-mode network, the columns are the vertices after the rows.
        height, offset = (sizes[1], sizes[1]) if sizes[1:] else (sizes[0], 0)
        matrix = np.array(" ".join(lines).split(), float).reshape(height, sizes[0] - offset)
        cells: list[Entry] = [(0, str(i + 1), str(offset + j + 1), matrix[i, j], None) for i, j in np.argwhere(matrix)]
        edges = [(tail, head, {"weight": weight}) for _, tail, head, weight, _ in of_cells(cells, options).entries()]
    elif kind in ("arcslist", "edgeslist"):
        edges = list(nx.parse_adjlist(lines, create_using=nx.MultiDiGraph).edges(data=True))
    elif kind in ("arcs", "edges") and not any(map(str.isdigit, lines)):
        rows, weight = (" ".join(line.split()[:3]) for line in lines), cast(Any, [("weight", str)])
        edges = list(nx.parse_edgelist(rows, create_using=nx.MultiDiGraph, data=weight).edges(data=True))
    else:
        raise ValueError(f"the section *{kind} does not hold edges")
    for tail, head, values in edges:
        yield 0, str(int(tail)), str(int(head or 0)), attributes.as_texts(values | {"type": named and named[1]})
