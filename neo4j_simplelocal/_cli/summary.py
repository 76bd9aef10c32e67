"""A community for people to read: its nodes, what it is made of, and why each node is there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._community import Community, is_cut_short, is_found, is_ranking, listing_order
from .._names import printable
from .._page import makeup, text
from .._reading.evidence import evidence
from .._reading.links import facts_of
from .._reading.paths import routes
from .._reading.reasons import NEAR
from .._reading.subgraph import Subgraph
from .._values import as_json_text, for_json
from .output import cost, figure, names


def describe(community: Community, subgraph: Subgraph | None) -> str:
    order = listing_order(community)
    members: Sequence[Any] = [community.nodes[i] for i in order]
    connectors: Sequence[Any] = community.connectors
    if subgraph is not None:
        texts = _texts(subgraph)
        members, connectors = texts[: subgraph.member_count], texts[subgraph.member_count : subgraph.size]
    heading = "Members" if is_found(community) else "Nodes"
    if is_ranking(community):
        scores = (community.scores[i] for i in order)
        heading, members = "Best first", [f"{name} ({score:.3g})" for name, score in zip(members, scores, strict=False)]
    lines = [*filter(None, [text.verdict(community)]), names(heading, members)]
    if connectors:
        lines.append(names("Connectors", connectors))
    if community.dropped:
        lines.append(names("Dropped", community.dropped))
    if subgraph is not None:
        lines += _counts(subgraph)
    if not is_ranking(community) or is_cut_short(community):
        lines.append(_quality(community))
    return "\n".join([*lines, cost(community.work)])


def explanation(subgraph: Subgraph, only_members: bool = False) -> str:
    """A table with a row for each node of the set, and for the outsiders most tied to it.

    With `via`, the members' ties name the things, which need no rows of their own. Being long, they come last.
    """
    texts, found = _texts(subgraph), routes(subgraph)
    columns = ["node", "role", "score", "inside", *(("path", "ties") if subgraph.via else ("ties", "path"))]
    if any(node.properties for node in subgraph.nodes):
        columns.append("properties")
    rows = [list(columns)]
    for number, node in enumerate(subgraph.members if only_members else subgraph.nodes[: subgraph.size + NEAR]):
        cells = {
            "node": texts[number],
            "role": node.role,
            "score": "-" if node.score is None else f"{node.score:.3g}",
            "properties": as_json_text(for_json(node.properties)),
            "inside": "-" if node.share is None else f"{node.share:.0%}",
            "ties": evidence(subgraph, node, facts_of(subgraph, number)),
            "path": " - ".join(texts[step] for step in found[number].nodes) if number in found else "",
        }
        if not (subgraph.via and node.role == "connector"):
            rows.append([printable(cells[column]) for column in columns])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _texts(subgraph: Subgraph) -> list[str]:
    """Where no node has a key and all are of one kind, their element ids are what a user can go on with."""
    inside = subgraph.nodes[: subgraph.size]
    if makeup.is_mixed(inside) or any(node.has_key for node in inside):
        return list(map(makeup.shown, subgraph.nodes))
    return [str(node.name) for node in subgraph.nodes]


def _counts(subgraph: Subgraph) -> list[str]:
    counted = {
        "Members by label": makeup.label_counts(subgraph.members),
        "Connectors by label": makeup.label_counts(subgraph.connectors),
        "Inner ties by type": makeup.counts_by_type(subgraph, leaving=False),
        "Outer ties by type": makeup.counts_by_type(subgraph, leaving=True),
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
