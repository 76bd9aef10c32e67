"""A graph in memory from a list of edges: those of a file or of a NetworkX graph."""

from __future__ import annotations

from array import array
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import SimpleLocalError, nearest, warn
from .._flow.jit import Array
from .._notices import Notice
from .._options import AnyGraphOptions, FileGraphOptions
from .._values import as_number, plain_scalar, weight_problem
from .matrix import Matrix

if TYPE_CHECKING:
    import networkx as nx


def matrix_of_file(path: str | PathLike[str], options: FileGraphOptions) -> Matrix:
    from .._files.edges import read_edges  # The readers of all the formats take a while to import.
    from .._files.keys import lookalikes, warn_of_lookalikes
    from .._files.text import Source

    ids: dict[Any, int] = {}
    tails, heads, weights = array("q"), array("q"), array("d")
    for source, target, weight, _, _ in read_edges(Source(path, options.encoding), options):
        tail = ids.setdefault(source, len(ids))
        if target is not None:
            tails.append(tail)
            heads.append(ids.setdefault(target, len(ids)))
            weights.append(1.0 if weight is None else weight)
    if options.key_type is None and (pair := lookalikes(ids)):
        warn_of_lookalikes(*pair)
    return _matrix(np.array(tails), np.array(heads), np.array(weights), list(ids), options)


def matrix_of_networkx(g: nx.Graph[Any], weight: str | None, options: AnyGraphOptions) -> Matrix:
    ids = {node: id for id, node in enumerate(g)}
    edges = list(g.edges(data=True))
    tails = np.array([ids[tail] for tail, _, _ in edges], np.int64)
    heads = np.array([ids[head] for _, head, _ in edges], np.int64)
    weights = _edge_weights(edges, weight, options.default_weight)
    names = [plain_scalar(node) if isinstance(node, np.generic) else node for node in g]
    return _matrix(tails, heads, weights, names, options)


def warn_if_weighted(g: nx.Graph[Any]) -> None:
    for _, _, data in g.edges(data=True):
        for key, value in data.items():
            if str(key).lower() == "weight" and as_number(value) not in (None, 1):
                warn(Notice("weights_left_out", key=key))
                return


def _edge_weights(edges: list[tuple[Any, Any, dict[str, Any]]], key: str | None, default: float | None) -> Array:
    weights = np.ones(len(edges))
    if key is None:
        return weights
    if edges and not any(key in data for _, _, data in edges):
        keys = {str(name) for _, _, data in edges for name in data}
        raise SimpleLocalError(Notice("no_edge_property", key=key, meant=nearest(key, keys)))
    for i, (tail, head, data) in enumerate(edges):
        weight = default if data.get(key) is None else data[key]
        if problem := weight_problem(weight, key):
            raise SimpleLocalError(Notice("bad_edge_weight", tail=tail, head=head, problem=problem))
        weights[i] = weight
    return weights


def _matrix(tails: Array, heads: Array, weights: Array, names: list[Any], options: AnyGraphOptions) -> Matrix:
    merged = _merged_matrix(tails, heads, weights, len(names), options.aggregation)
    counts = np.bincount(np.concatenate([tails, heads[heads != tails]]), minlength=len(names))  # as Neo4j counts
    repeats = None
    if merged.nnz < counts.sum():
        repeats = _merged_matrix(tails, heads, (weights > 0).astype(float), len(names), "sum")
        repeats.data[repeats.data < 2] = 0
        repeats.eliminate_zeros()
    return Matrix(merged, names, options.max_degree, counts, repeats)


def _merged_matrix(tails: Array, heads: Array, weights: Array, size: int, aggregation: str) -> Any:
    """The symmetric matrix in which each pair of nodes has one entry."""
    import scipy.sparse as sp

    codes = np.minimum(tails, heads) * size + np.maximum(tails, heads)
    pairs, pair_of_edge = np.unique(codes, return_inverse=True)
    merged = np.zeros(len(pairs))
    combine = np.maximum if aggregation == "single" else np.add
    combine.at(merged, pair_of_edge, weights)
    upper = sp.csr_array((merged, np.divmod(pairs, max(size, 1))), shape=(size, size))
    return (upper + sp.triu(upper, k=1).T).tocsr()
