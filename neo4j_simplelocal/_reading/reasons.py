"""Why each node is in a community: what ties it to the set, and how it is reached from a seed."""

from __future__ import annotations

from collections.abc import Sequence

from .._community import Community, Link, Reason
from .._errors import warn
from .._notices import Notice
from .budget import Meter
from .evidence import evidence
from .links import Fact, facts_of, shared_in
from .paths import Route, routes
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
    found = routes(subgraph)
    rows = range(min(len(subgraph.nodes), subgraph.size + NEAR))
    return [reason_of(subgraph, number, facts_of(subgraph, number), found.get(number)) for number in rows]


def reason_of(subgraph: Subgraph, number: int, facts: list[Fact], route: Route | None) -> Reason:
    nodes, node = subgraph.nodes, subgraph.nodes[number]
    return Reason(
        node=node.name,
        labels=node.labels,
        role=node.role,
        degree=node.degree,
        share_inside=node.share,
        ties=node.ties,
        path=tuple(nodes[step].name for step in route.nodes) if route else (),
        shared=tuple(thing.name for thing in shared_in(node, facts)),
        evidence=evidence(subgraph, node, facts),
        score=node.score,
        properties=node.properties,
        links=tuple(
            Link(nodes[one.other].name, one.thing and one.thing.name, one.type, one.outgoing, one.properties)
            for one in facts
        ),
    )
