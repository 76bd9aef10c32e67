"""A community for people to read: its nodes, what it is made of, why each node is there, and hints."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from .._community import NONE, Community
from .._names import printable
from .._options import flag
from .._page import makeup, text
from .._reading.evidence import evidence
from .._reading.paths import routes
from .._reading.reasons import NEAR
from .._reading.subgraph import Subgraph
from .output import cost, figure, names, say


def describe(community: Community, subgraph: Subgraph | None) -> str:
    members: Sequence[Any] = community.nodes
    connectors: Sequence[Any] = community.connectors
    if subgraph is not None:
        texts = _texts(subgraph)
        members, connectors = texts[: subgraph.member_count], texts[subgraph.member_count : subgraph.size]
    lines = [text.verdict(community), names("Nearest miss" if community.verdict == NONE else "Members", members)]
    if connectors:
        lines.append(names("Connectors", connectors))
    if community.dropped:
        lines.append(names("Dropped", community.dropped))
    if subgraph is not None:
        lines += _counts(subgraph)
    return "\n".join([*lines, _quality(community), cost(community.work)])


def explanation(subgraph: Subgraph, only_members: bool = False) -> str:
    """A table with a row for each node of the set, and for the outsiders most tied to it."""
    texts, found = _texts(subgraph), routes(subgraph)
    rows = [["node", "role", "inside", "ties", "path"]]
    for number, node in enumerate(subgraph.nodes[: subgraph.member_count if only_members else subgraph.size + NEAR]):
        share = "-" if node.share is None else f"{node.share:.0%}"
        path = " - ".join(texts[step] for step in found[number].nodes) if number in found else ""
        rows.append(list(map(printable, (texts[number], node.role, share, evidence(subgraph, node), path))))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def say_hints(subgraph: Subgraph, flags: Mapping[str, Any]) -> None:
    for hint in makeup.hints(subgraph, flags.get("type_weights") or (), bool(flags.get("member_labels"))):
        value = shlex.quote(hint.value.replace(",", "\\,"))
        say(printable(f"Hint: {hint.finding} {hint.remedy}, give {flag(hint.option)} {value}"))


def _texts(subgraph: Subgraph) -> list[str]:
    """Where no node has a key and all are of one kind, their element ids are what a user can go on with."""
    inside = subgraph.nodes[: subgraph.size]
    if makeup.is_mixed(inside) or any(node.has_key for node in inside):
        return list(map(makeup.shown, subgraph.nodes))
    return [str(node.name) for node in subgraph.nodes]


def _counts(subgraph: Subgraph) -> list[str]:
    members = subgraph.nodes[: subgraph.member_count]
    counted = {
        "Members by label": makeup.label_counts(members),
        "Connectors by label": makeup.label_counts(subgraph.nodes[subgraph.member_count : subgraph.size]),
        "Inner ties by type": makeup.inner_ties(subgraph),
    }
    return [
        printable(f"{heading}: {', '.join(f'{count:,} {name}' for name, count in counts)}")
        for heading, counts in counted.items()
        if counts
    ]


def _quality(community: Community) -> str:
    sums = f"cut {community.cut:,.6g}, volume {community.volume:,.6g}"
    parts = f", in {community.components} parts" if community.components > 1 else ""
    stopped = "" if community.stop_reason == "converged" else f", stopped by {community.stop_reason}"
    return f"Conductance {figure(community.conductance)} ({sums}){parts}; {text.proof(community)}{stopped}"
