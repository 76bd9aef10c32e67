"""Changes to a question that its answer suggests. Each is only a guess until it has been tried."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._checks import EVERY_LABEL
from .._community import CLEAR
from .._reading.subgraph import Node, Subgraph
from . import makeup

LEAST_HUB = 20  # relationships
HUB_FACTOR = 5  # times the upper quartile of the set's or the members' counts; a median may be a leaf's
HUB_REACH = 0.1  # the share of the set that it is tied to


class Hint(NamedTuple):
    finding: str
    remedy: str
    options: dict[str, Any]
    must_be_clear: bool = True  # to be given; else it asks a better question, whatever the verdict


def candidates(subgraph: Subgraph, verdict: str | None, options: Mapping[str, Any]) -> list[list[Hint]]:
    """For each thing that may be wrong, the hints for it, the likeliest first."""
    if not subgraph.seeds:
        return []
    is_mixed = not (options.get("member_labels") or subgraph.via) and makeup.is_mixed(subgraph.members)
    found = [list(_of_kinds(subgraph))] if is_mixed else []
    if subgraph.connectors and not subgraph.via and verdict != CLEAR:
        remedy = "To weigh what members share by how rare it is"
        found.append([Hint("The members are tied through other nodes.", remedy, {"via": (EVERY_LABEL,)})])
    if is_mixed or verdict != CLEAR:
        found.append(list(_of_types(subgraph, is_mixed)))
    if not subgraph.via:
        found.append(list(_of_hubs(subgraph)))
    return found


def _of_kinds(subgraph: Subgraph) -> Iterator[Hint]:
    members = subgraph.members
    of_seeds = {label for seed in subgraph.seeds for label in subgraph.nodes[seed].labels}
    partial = [label for label, count in makeup.label_counts(members) if count < len(members)]
    label = next((label for label in partial if label in of_seeds), partial[0])
    finding, chosen = "The members are of several kinds.", {"member_labels": (label,)}
    seeds_tell_the_kind = all(label in node.labels for node in members if of_seeds.intersection(node.labels))
    via = {"via": (EVERY_LABEL,)} | ({} if seeds_tell_the_kind else chosen)
    yield Hint(finding, f"To tie the {label} nodes by the things that they share", via, must_be_clear=False)
    yield Hint(finding, f"To have only the {label} nodes", chosen, must_be_clear=False)


def _of_types(subgraph: Subgraph, is_mixed: bool) -> Iterator[Hint]:
    inside, leaving = makeup.weights_by_type(subgraph)
    conductance = sum(leaving.values()) / (sum(inside.values()) + sum(leaving.values()) or 1)
    kinds = sorted(inside.keys() | leaving.keys())
    holding = [kind for kind in kinds if leaving[kind] < conductance * (inside[kind] + leaving[kind])]
    leaking = [kind for kind in kinds if kind not in holding]
    if not (holding and leaking):
        return
    finding = (
        f"The set is held together by {', '.join(holding)} ({_share(holding, inside):.0%} of the weight inside), "
        f"and leaks by {', '.join(leaking)} ({_share(leaking, leaving):.0%} of the cut)."
    )
    if is_mixed and (direct := _types_among_the_seeds_kind(subgraph)):
        yield Hint(finding, "To go by the relationships among the seeds' own kind", {"relationship_types": direct})
    yield Hint(finding, "To go by what holds it together", {"relationship_types": tuple(holding)})


def _share(kinds: Sequence[str], weights: Mapping[str, float]) -> float:
    return sum(weights[kind] for kind in kinds) / sum(weights.values())


def _types_among_the_seeds_kind(subgraph: Subgraph) -> tuple[str, ...]:
    alike = _of_the_seeds_kind(subgraph)
    edges, typed = subgraph.edges, subgraph.typed_edges
    among = (np.isin(edges.tails, alike) & np.isin(edges.heads, alike))[typed.pairs]
    return tuple(sorted({kind for kind, is_among in zip(typed.types, among, strict=True) if is_among}))


def _of_the_seeds_kind(subgraph: Subgraph) -> list[int]:
    of_seeds = {subgraph.nodes[seed].labels for seed in subgraph.seeds}
    return [
        number
        for number, node in enumerate(subgraph.nodes)
        if any(not makeup.are_mixed([labels, node.labels]) for labels in of_seeds)
    ]


def _of_hubs(subgraph: Subgraph) -> Iterator[Hint]:
    """Never a limit that would take out one of the seeds' own kind: a main character is no nuisance."""
    nodes, edges = subgraph.nodes[: subgraph.size], subgraph.edges
    inside = (edges.heads < subgraph.size) & (edges.tails != edges.heads)
    reach = np.bincount(np.concatenate([edges.tails[inside], edges.heads[inside]]), minlength=subgraph.size)
    largest_own = max(subgraph.nodes[number].stored_count for number in _of_the_seeds_kind(subgraph))
    usual = max(_upper_quartile(nodes), _upper_quartile(subgraph.members or nodes))
    least = max(LEAST_HUB, HUB_FACTOR * usual, largest_own + 1)
    hubs = [i for i, node in enumerate(nodes) if node.stored_count >= least and reach[i] >= HUB_REACH * len(nodes)]
    if not hubs:
        return
    widest = max(hubs, key=lambda i: reach[i])
    limit = max(_round_number_below(min(nodes[i].stored_count for i in hubs)), largest_own)
    finding = (
        f"The hub {makeup.shown(nodes[widest])} holds the set together: it has {nodes[widest].stored_count:,} "
        f"relationships, and is tied to {reach[widest]:,} of these {len(nodes):,} nodes."
    )
    yield Hint(finding, "To leave hubs out", {"max_degree": limit})


def _upper_quartile(nodes: Sequence[Node]) -> int:
    return int(np.quantile([node.stored_count for node in nodes], 0.75, method="lower"))


def _round_number_below(count: int) -> int:
    """The largest of 1, 2, 5, 10, 20, 50 and so on that is less."""
    power: int = 10 ** int(math.log10(count - 1))
    return max(step * power for step in (1, 2, 5) if step * power < count)
