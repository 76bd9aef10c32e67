"""`improve` in memory, against the same objective solved with PyMaxflow on the whole graph."""

from __future__ import annotations

import math
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import maxflow
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order

import neo4j_simplelocal as sl

from . import graphs
from .measure import race, table, target
from .scans import Scan

DELTA = 0.1
TINY = 1000  # edges: below this, a call's fixed cost decides


class WholeGraph:
    """Dinkelbach's method over Boykov and Kolmogorov's max-flow."""

    def __init__(self, matrix: Any) -> None:
        self._edges, self._degrees = sp.triu(matrix, format="coo"), matrix.sum(axis=1)

    def best_score(self, reference: list[int]) -> float:
        edges, degrees = self._edges, self._degrees
        members = np.zeros(len(degrees), bool)
        members[reference] = True
        volume = degrees[members].sum()
        gain = degrees * np.where(members, 1, -(DELTA + volume / (degrees.sum() - volume)))
        best = math.inf
        while members.any():
            score = edges.data[members[edges.row] != members[edges.col]].sum() / gain[members].sum()
            if not score < best * (1 - 1e-10):
                break
            best, network = score, maxflow.GraphFloat(len(degrees), edges.nnz)
            nodes = network.add_nodes(len(degrees))
            network.add_edges(edges.row, edges.col, edges.data, edges.data)
            network.add_grid_tedges(nodes, best * (-gain).clip(0), best * gain.clip(0))
            network.maxflow()
            members = network.get_grid_segments(nodes)
        return float(best)


def compare(name: str, matrix: Any, references: list[list[int]], rounds: int) -> tuple[str, int, float, float, float]:
    graph, whole = sl.MemoryGraph.from_scipy(matrix), WholeGraph(matrix)
    for reference in references:
        score = sl.improve(graph, reference, delta=DELTA).relative_conductance or 0
        assert math.isclose(score, whole.best_score(reference), rel_tol=1e-8), name
    ours, theirs = race(
        lambda: [sl.improve(graph, reference, delta=DELTA) for reference in references],
        lambda: list(map(whole.best_score, references)),
        rounds=rounds,
    )
    return name, matrix.nnz // 2, 1e3 * ours / len(references), 1e3 * theirs / len(references), theirs / ours


def run(data: Path | None) -> None:
    rows = []
    for sample in (graphs.lfr(20, (20, 200), 0.3), graphs.grid(300), *graphs.public(data)):
        starts = np.random.default_rng(0).choice(np.flatnonzero(np.diff(sample.matrix.indptr)), 5)
        size = min(200, sample.matrix.shape[0] // 30)
        balls = [breadth_first_order(sample.matrix, start, return_predecessors=False)[:size] for start in starts]
        rows.append(compare(sample.name, sample.matrix, [ball.tolist() for ball in balls], 20))
    scan = Scan.atlas().cropped()
    matrix = scan.matrix()
    rows.append(compare("brain scan", matrix, [np.union1d(scan.seeds(), matrix[scan.seeds()].indices).tolist()], 2))
    table(["graph", "edges", "improve, ms", "PyMaxflow, ms", "speed-up"], rows)
    large = [row[-1] for row in rows if row[1] >= TINY]
    target(f"least speed-up, from {TINY:,} edges", min(large), least=2.5)
    target("their geometric mean", geometric_mean(large), least=10)
    target("brain scan", rows[-1][-1], least=80)
    if tiny := [row[-1] for row in rows if row[1] < TINY]:
        target("least speed-up on smaller graphs", min(tiny), least=1)
