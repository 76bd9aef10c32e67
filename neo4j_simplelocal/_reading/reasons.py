"""Why each node is in a community: what ties it to the set, and how it is reached from a seed."""

from __future__ import annotations

from collections.abc import Sequence

from .._community import Community, Reason
from .._errors import warn
from .._notices import Notice
from .budget import Meter
from .evidence import evidence
from .paths import routes
from .reader import Backend
from .subgraph import Subgraph
from .subgraph_reader import OverBudget, read_subgraph

NEAR = 10  # outsiders that get a row


def explain_within(
    meter: Meter, backend: Backend, community: Community, properties: Sequence[str] | None
) -> list[Reason] | None:
    """The reasons, unless the meter's budgets leave no room for them. That is only a warning: the community stands."""
    try:
        return reasons(read_subgraph(backend, community, measured=NEAR, meter=meter, properties=properties))
    except OverBudget as error:
        warn(Notice("explanation_left_out", error=error))
        return None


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
            shared=tuple(thing.name for thing in node.shared),
            evidence=evidence(subgraph, node),
            score=node.score,
            properties=node.properties,
        )
        for number, node in enumerate(nodes[: subgraph.size + NEAR])
    ]
