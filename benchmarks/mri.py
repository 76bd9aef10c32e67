"""The paper's experiment: find a ventricle from 75 of its voxels, in a store far larger than the page cache."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import neo4j_simplelocal as sl
from neo4j_simplelocal._reading.graph import backend_of

from .measure import overlap, race, table, timed
from .scans import GRAPH, Scan
from .stores import Store

MEMORY = "2g"  # half of it is the page cache


def forget(store: Store) -> None:
    """Ask the operating system to drop the stopped store's pages, so that the first run reads the disk."""
    if sys.platform == "linux":
        os.sync()
        for path in store.files:
            with path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    else:
        print("The operating system may still hold the store, so cold here means only Neo4j's own cache.")


def draw(scan: Scan, results: dict[str, sl.Community], path: Path) -> None:
    inside = np.argwhere(scan.target)
    box = [slice(max(0, low - 12), high + 12) for low, high in zip(inside.min(0), inside.max(0), strict=True)]
    figure = Figure((9, 2.1 * len(results)), layout="constrained")
    widths = [box[axis].stop - box[axis].start for axis in (1, 1, 0)]
    for row, (name, found) in zip(figure.subplots(len(results), 3, width_ratios=widths), results.items(), strict=True):
        members = np.zeros(scan.target.shape, bool)
        members.flat[list(found.nodes)] = True
        for axes, axis in zip(row, (0, 2, 1), strict=True):
            at = np.bincount(inside[:, axis]).argmax() - box[axis].start  # the slice with most of the target
            views = (np.take(values[tuple(box)], at, axis) for values in (scan.intensity, scan.target, members))
            image, target, taken = (view if axis == 2 else view.T for view in views)
            axes.imshow(image, cmap="gray", origin="lower")
            axes.imshow(np.ma.masked_equal(taken, 0), cmap="autumn", vmin=0, vmax=2, alpha=0.75, origin="lower")
            axes.contour(target, [0.5], colors="#2f7ed8", linewidths=1.2)
            axes.set(xticks=[], yticks=[])
        row[0].set_ylabel(name)
    figure.suptitle("What was found (orange) and the target (blue outline)")
    figure.savefig(path, dpi=100)
    print(f"Drew {path}")


def run(work: Path, scan: Scan, seed_count: int, picture: Path) -> None:
    store, seeds, truth = scan.stored(work), scan.seeds(seed_count), np.flatnonzero(scan.target).tolist()
    sl.improve(sl.MemoryGraph.from_scipy(np.ones((4, 4))), [0])  # loads the kernels
    forget(store)
    with store.running(MEMORY) as driver:
        graph = sl.Neo4jGraph(driver, **GRAPH, node_labels=["Voxel"], key_property="id", total_volume=store.volume)
        results: dict[str, sl.Community] = {}
        calls: dict[str, Callable[[], sl.Community]] = {
            "SimpleLocal": lambda: sl.improve(graph, seeds, hops=1, delta=0.1),
            "refined": lambda: sl.improve(graph, results["SimpleLocal"].nodes, hops=1, delta=0.5),
            "PageRank": lambda: sl.pagerank(graph, seeds, tolerance=1 / (50 * len(truth))),  # lets it fill the target
        }
        first = {}
        for name, call in calls.items():
            results[name], first[name] = timed(call)
        rows = [
            (
                *(name, len(found.nodes), found.conductance or 0.0, *overlap(found.nodes, truth)[:2]),
                *(found.work.expanded_volume, found.work.relationships_read, first[name], warm),
            )
            for (name, found), warm in zip(results.items(), race(*calls.values(), rounds=3), strict=True)
        ]
        stored = backend_of(graph).stored_relationships()
    gigabytes = sum(path.stat().st_size for path in store.files) / 1e9
    print(f"{scan.intensity.size:,} nodes, {stored:,} relationships, {gigabytes:.1f} GB; the target has {len(truth):,}")
    table(["", "size", "conductance", "precision", "recall", "explored volume", "reads", "first, s", "warm, s"], rows)
    draw(scan, results, picture)
