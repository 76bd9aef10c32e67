"""Generated graphs, and public ones from a folder."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import neo4j
import networkit
import numpy as np
import scipy.sparse as sp

from .stores import Array, Edges, Store

GROUP = 100


@dataclass(frozen=True)
class Sample:
    name: str
    matrix: Any
    communities: list[list[int]]

    @classmethod
    def of(
        cls, name: str, tails: Array, heads: Array, communities: list[list[int]], weights: Array | None = None
    ) -> Sample:
        size = int(max(tails.max(), heads.max())) + 1
        half = sp.coo_array(((tails != heads) * (1.0 if weights is None else weights), (tails, heads)), (size, size))
        matrix = (half + half.T).tocsr()
        matrix.eliminate_zeros()
        if weights is None:
            matrix.data[:] = 1.0
        connected = set(np.flatnonzero(np.diff(matrix.indptr)).tolist())
        return cls(name, matrix, [[node for node in nodes if node in connected] for nodes in communities])

    def trials(self, count: int, seeds: int = 1) -> list[tuple[list[int], list[int]]]:
        """Random seeds, each with its community."""
        draw, known = np.random.default_rng(0), [nodes for nodes in self.communities if len(nodes) >= 6]
        truths = [known[i] for i in draw.integers(len(known), size=count)]
        return [(draw.choice(truth, seeds, replace=False).tolist(), truth) for truth in truths]


def public(folder: Path | None, weighted: bool = False) -> Iterator[Sample]:
    """Each subfolder has an edges.tsv of whole-number nodes, and may have a communities.txt with one on each line.

    With `weighted`, a third column is the weight.
    """
    paths = sorted(folder.glob("*/edges.tsv")) if folder else []
    if folder and not paths:
        sys.exit(f"No subfolder of {folder} holds an edges.tsv.")
    for path in paths:
        tails, heads, *more = np.loadtxt(path).T
        labels = path.with_name("communities.txt")
        lines = labels.read_text().splitlines() if labels.is_file() else []
        communities, weights = [list(map(int, line.split())) for line in lines], more[0] if weighted and more else None
        yield Sample.of(path.parent.name, tails.astype(np.int64), heads.astype(np.int64), communities, weights)


def with_communities(folder: Path | None, weighted: bool = False) -> list[Sample]:
    """Generated graphs, and the public ones whose communities are known."""
    return [
        *(lfr(degree, (20, 200), mixing) for degree in (10, 30) for mixing in (0.2, 0.5)),
        *(blocks(400, 60, mixing) for mixing in (0.3, 0.6)),
        *(sample for sample in public(folder, weighted) if sample.communities),
    ]


def lfr(degree: int, sizes: tuple[int, int], mixing: float) -> Sample:
    networkit.setSeed(1, False)
    networkit.setNumberOfThreads(1)
    generator = networkit.generators.LFRGenerator(10_000)
    generator.generatePowerlawDegreeSequence(degree, min(5 * degree, sizes[1] - 1), -2)
    generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
    generator.setMu(mixing)
    tails, heads = np.array(list(generator.generate().iterEdges())).T
    labels = np.array(generator.getPartition().getVector())
    communities = [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]
    return Sample.of(f"LFR, degree {degree}, mixing {mixing}", tails, heads, communities)


def blocks(size: int, degree: int, mixing: float) -> Sample:
    draw, nodes = np.random.default_rng(1), 30 * size
    tails = draw.integers(nodes, size=nodes * degree // 2)
    inside = tails - tails % size + draw.integers(size, size=len(tails))
    heads = np.where(draw.random(len(tails)) < mixing, draw.integers(nodes, size=len(tails)), inside)
    communities = [list(range(first, first + size)) for first in range(0, nodes, size)]
    return Sample.of(f"blocks of {size}, degree {degree}, mixing {mixing}", tails, heads, communities)


def grid(side: int) -> Sample:
    index = np.arange(side * side).reshape(side, side)
    tails, heads = np.append(index[1:], index[:, 1:]), np.append(index[:-1], index[:, :-1])
    return Sample.of(f"grid, {side} × {side}", tails, heads, [])


def groups(count: int) -> Iterator[Edges]:
    """Groups of 100 nodes with 600 edges inside and 100 to the 50 groups before. More groups only add to the end."""
    for first in range(0, count * GROUP, 200 * GROUP):
        draw = np.random.default_rng(first)
        tails = np.repeat(np.arange(first, first + 200 * GROUP), 7)
        start = tails - tails % GROUP
        inside = start + (tails + draw.integers(1, GROUP, len(tails))) % GROUP
        outside = np.abs(start - draw.integers(1, 50 * GROUP, len(tails)))
        yield tails, np.where(np.arange(len(tails)) % 7, inside, outside), draw.uniform(0.5, 1.5, len(tails))


def label_things(driver: neo4j.Driver) -> None:
    """For `via`: every other node of the stored groups is a thing, which about seven of the rest share."""
    with driver.session() as session:
        if session.run("RETURN 2 * COUNT { (:Thing) } < COUNT { (:Node) }").value() == [True]:
            session.run("MATCH (n:Node) WHERE n.id % 2 = 1 CALL (n) { SET n:Thing } IN TRANSACTIONS").consume()


def stored_groups(work: Path, count: int) -> Store:
    return Store.of(work / f"groups-{count}", "Node", count * GROUP, 7 * count * GROUP, groups(count))
