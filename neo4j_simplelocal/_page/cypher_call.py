"""The next run as a call of a procedure, for a page to show. It is text to paste, so its values are literals."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Mapping
from typing import Any

from .._community import NodeRef
from .._neo4j.definition import Definition
from .._neo4j.names import SEEK, quote
from .._spelling import camel
from .._values import is_temporal
from .calls import Call, Gap, NextRun, Unspellable, exact_moment

CONTROLS = {ord("\n"): "\\n", ord("\r"): "\\r", ord("\t"): "\\t"}
AS_NODES = f"] | head(COLLECT {{ {SEEK} RETURN n }})]"  # A node that has gone is null, which the procedure refuses.
AS_NODES_OR_VALUES = f"] | CASE WHEN id CONTAINS '=' THEN id ELSE head(COLLECT {{ {SEEK} RETURN n }}) END]"


def cypher_call(run: NextRun, graph: Definition) -> Call:
    """Nodes go by element id, since a key may need a scan or name several."""
    options = graph.changed_settings() | run.options
    options.pop("key_property", None)
    entries = "".join(f"{camel(name)}: {literal(value)}, " for name, value in options.items())
    seeds = f"WITH [id IN [{', '.join(map(_element_id, run.seeds))}{AS_NODES} AS seeds"
    if run.method == "pagerank":  # It cannot be steered.
        call = f"CALL simplelocal.pagerank.stream(seeds, {{{entries.removesuffix(', ')}}})"
        return Call("Cypher", [f"{seeds}\n{call}\nYIELD node RETURN node"], [])
    as_excluded = AS_NODES_OR_VALUES if "via_properties" in options else AS_NODES
    keep: list[str | Gap] = [",\n     [id IN [", Gap("keep", "", ", "), f"{AS_NODES} AS keep"]
    takes_keep = run.method != "related"
    parts: list[str | Gap] = [
        seeds,
        *(keep if takes_keep else ()),
        ",\n     [id IN [",
        Gap("exclude", "", ", "),
        f"{as_excluded} AS exclude\nCALL simplelocal.{run.for_one_scale}.stream(seeds, {{{entries}",
        Gap("size", "size: ", after=", "),
        f"{'keep: keep, ' * takes_keep}exclude: exclude}})\nYIELD node RETURN node",
    ]
    return Call("Cypher", parts, list(map(_element_id, run.nodes)))


def literal(value: Any) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return "'" + re.sub(r"['\\]", r"\\\g<0>", value).translate(CONTROLS) + "'"
    if isinstance(value, int | float) and math.isfinite(value):
        return repr(value).replace("e+", "e")
    if is_temporal(value):
        return _moment(exact_moment(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_key(name)}: {literal(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    raise Unspellable


def _moment(moment: datetime.date) -> str:
    if not isinstance(moment, datetime.datetime):
        return f"date('{moment.isoformat()}')"
    return f"{'datetime' if moment.tzinfo else 'localdatetime'}('{moment.isoformat()}')"


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) else quote(name)


def _element_id(node: NodeRef) -> str:
    if node.element_id is None:
        raise Unspellable
    return literal(node.element_id)
