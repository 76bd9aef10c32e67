"""Why each node is in a community: what ties it to the set, and how it is reached from a seed."""

from __future__ import annotations

from .._community import Reason
from .._view.paths import routes
from .._view.subgraph import Subgraph

NEAR = 10  # outsiders that get a row


def reasons(subgraph: Subgraph) -> list[Reason]:
    """A row for each node of the set, in the subgraph's order, and for the outsiders most tied to it."""
    nodes, found = subgraph.nodes, routes(subgraph)
    return [
        Reason(
            node=node.name,
            labels=node.labels,
            role=node.role,
            degree=node.degree,
            share_inside=node.share,
            ties=node.ties,
            path=tuple(nodes[step].name for step in found[number].nodes) if number in found else (),
        )
        for number, node in enumerate(nodes[: subgraph.size + NEAR])
    ]
