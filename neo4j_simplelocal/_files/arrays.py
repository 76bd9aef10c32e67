"""A whole edge list in memory, as arrays."""

from __future__ import annotations

from array import array
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from .._flow.jit import Array
from .._options import FileOptions
from . import lookalikes
from .edges import read_edges


class EdgeArrays(NamedTuple):
    tails: Array  # positions in `names`
    heads: Array
    weights: Array
    names: list[Any]


def read_arrays(path: str | PathLike[str], options: FileOptions) -> EdgeArrays:
    ids: dict[Any, int] = {}
    tails, heads, weights = array("q"), array("q"), array("d")
    for source, target, weight, _ in read_edges(path, options):
        tail = ids.setdefault(source, len(ids))
        if target is not None:
            tails.append(tail)
            heads.append(ids.setdefault(target, len(ids)))
            weights.append(1.0 if weight is None else weight)
    if options.key_type is None and (pair := lookalikes.first_pair(ids)):
        lookalikes.warn_of(*pair)
    return EdgeArrays(np.array(tails), np.array(heads), np.array(weights), list(ids))
