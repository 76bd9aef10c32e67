"""Telling a valid weight, here and on the server, and naming the relationship that has a bad one."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._errors import SimpleLocalError
from ..._flow.jit import Array
from ..._notices import Notice
from ..._reading.budget import Stop
from ..._values import weight_problem
from ..definition import Definition
from ..names import quote
from ..session.database import Cypher

VALID = "CASE WHEN w IS :: INTEGER | FLOAT THEN w >= 0 AND w < Infinity ELSE false END"


def checked_weights(values: list[Any]) -> tuple[Array, bool]:
    """The weights, and whether all are valid."""
    if not set(map(type, values)) <= {float, int}:
        return np.ones(len(values)), False
    weights = np.fromiter(values, float, len(values))
    return weights, bool((np.isfinite(weights) & (weights >= 0)).all())


def bad_weight(cypher: Cypher, graph: Definition, match: str, **parameters: object) -> Exception:
    """The error that names the first relationship of `match`, from `a` by `r` to `b`, whose weight is not valid."""
    key = str(graph.relationship_weight_property)
    ends = f"coalesce({graph.key('a')}, elementId(a)) AS tail, coalesce({graph.key('b')}, elementId(b)) AS head"
    rows = cypher(
        f"{match} WITH a, r, b, {graph.weight} AS w WHERE {graph.relationship_passes('b')} AND NOT {VALID} "
        f"RETURN elementId(r), type(r), {ends}, r.{quote(key)} LIMIT 1",
        **graph.arguments,
        **parameters,
    )
    if not rows:
        return Stop("graph_changed")
    id, kind, start, end, weight = rows[0]
    problem = weight_problem(weight, key) or Notice("weight_overflows")
    return SimpleLocalError(Notice("bad_relationship_weight", kind=kind, id=id, start=start, end=end, problem=problem))
