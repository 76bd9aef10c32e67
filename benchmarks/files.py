"""Reading each kind of graph file at the usual size and at ten times that, and refusing one that unpacks too far."""

from __future__ import annotations

import gzip
import json
import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import neo4j_simplelocal as sl

from .measure import allocated, race, table, target

USUAL = 20_000  # edges
DEGREE = 10
MOST = 15  # times the cost, for ten times the edges; a quadratic step would make it 100


def random_graph(edges: int, dense: bool) -> nx.Graph[int]:
    """A dense one is for a matrix, which then has as many cells for each edge at any size."""
    nodes = math.isqrt(2 * DEGREE * edges) if dense else 2 * edges // DEGREE
    graph: nx.Graph[int] = nx.gnm_random_graph(nodes, edges, seed=0)
    weights = np.random.default_rng(0).uniform(0.1, 10, edges).round(2).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def write_rows(header: str, row: str, graph: nx.Graph[int], path: Path) -> None:
    rows = (row.format(tail + 1, head + 1, values["weight"]) for tail, head, values in graph.edges(data=True))
    path.write_text("\n".join([header.format(nodes=len(graph), edges=len(graph.edges)), *rows]))


def write_matrix(graph: nx.Graph[int], path: Path) -> None:
    rows = ([tail, *(graph[tail].get(head, {}).get("weight", 0) for head in graph)] for tail in graph)
    path.write_text("\n".join(",".join(map(str, row)) for row in (["", *graph], *rows)))


def write_json(graph: nx.Graph[int], path: Path) -> None:
    links = [{"source": tail, "target": head, **values} for tail, head, values in graph.edges(data=True)]
    path.write_text(json.dumps({"nodes": [{"id": node} for node in graph], "links": links}))


MARKET = "%%MatrixMarket matrix coordinate real general\n{nodes} {nodes} {edges}"
WRITERS: dict[str, Callable[[nx.Graph[int], Path], None]] = {
    "edges.csv": partial(write_rows, "source,target,weight", "{},{},{}"),
    "no-header.txt.gz": nx.write_weighted_edgelist,
    "triples.sif": partial(write_rows, "", "{} pp {}"),
    "matrix.csv": write_matrix,
    "graph.mtx": partial(write_rows, MARKET, "{} {} {}"),
    "graph.edgelist": nx.write_edgelist,
    "graph.adjlist": nx.write_adjlist,
    "graph.graphml": nx.write_graphml,
    "graph.gexf": nx.write_gexf,
    "graph.gml": nx.write_gml,
    "graph.net": nx.write_pajek,
    "graph.json": write_json,
}


def costs(folder: Path, name: str) -> tuple[str, float, float, float, float]:
    """Seconds and MB at the larger size, each followed by its ratio to that at the usual size."""
    reads = []
    for edges in (USUAL, 10 * USUAL):
        path = folder / f"{edges}-{name}"
        WRITERS[name](random_graph(edges, dense=name == "matrix.csv"), path)
        reads.append(partial(sl.MemoryGraph.from_file, path))
    usual_time, time = race(*reads, rounds=2)
    usual_memory, memory = map(allocated, reads)
    return name, time, time / usual_time, memory / 1e6, memory / usual_memory


def refusal_over_unpacking(folder: Path) -> float:
    """A GraphML file that is past the limit should be refused before it is parsed."""
    path = folder / "repeated.graphml.gz"
    path.write_bytes(gzip.compress(b"<graphml><graph>" + b'<edge source="1" target="2"/>\n' * 4_000_000))

    def refuse() -> None:
        try:
            sl.MemoryGraph.from_file(path)
        except sl.SimpleLocalError as error:
            if "unpacks to over" in str(error):
                return
        raise SystemExit(f"{path.name} was not refused for its size.")

    refusing, unpacking = race(refuse, lambda: gzip.decompress(path.read_bytes()), rounds=3)
    print(f"Refusing 120 MB of gzipped GraphML takes {refusing:.2f} s.")
    return refusing / unpacking


def run(work: Path) -> None:
    with tempfile.TemporaryDirectory(dir=work) as folder:
        rows = [costs(Path(folder), name) for name in WRITERS]
        table([f"{10 * USUAL:,} edges", "seconds", "over a tenth", "peak MB", "over a tenth"], rows)
        target("time for ten times the edges, at worst", max(row[2] for row in rows), most=MOST)
        target("memory for ten times the edges, at worst", max(row[4] for row in rows), most=MOST)
        target("refusing over unpacking", refusal_over_unpacking(Path(folder)), most=3)
