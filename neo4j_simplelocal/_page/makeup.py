"""What a community is made of, and which option would change that."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from .._reading.subgraph import UNTYPED, Node, Subgraph

Amount = TypeVar("Amount", int, float)

LEAST_HUB = 20  # relationships
HUB_FACTOR = 5  # times the upper quartile of the set's or the members' counts; a median may be a leaf's
HUB_REACH = 0.1  # the share of the set that it is tied to
DOMINANT = 2 / 3  # of the weight inside
DAMPED = 0.25  # a first weight to try for a type that dominates


class Hint(NamedTuple):
    finding: str
    remedy: str
    option: str
    value: str


def without_labels(subgraph: Subgraph, labels: Collection[str]) -> Subgraph:
    """For labels that mark a community, and say nothing of what kind of node has them."""
    nodes = [node._replace(labels=tuple(one for one in node.labels if one not in labels)) for node in subgraph.nodes]
    return replace(subgraph, nodes=nodes)


def label_counts(nodes: Collection[Node]) -> list[tuple[str, int]]:
    return _most_first(Counter(label for node in nodes for label in node.labels))


def inner_ties(subgraph: Subgraph) -> list[tuple[str, int]]:
    """How many relationships of each type lie inside the set."""
    return _most_first(_by_type(subgraph, subgraph.typed_edges.counts.tolist()))


def is_mixed(nodes: Collection[Node]) -> bool:
    """Whether the nodes are of several kinds. Some may have a further label, such as a flag, and still be of one."""
    label_sets = {frozenset(node.labels) for node in nodes}
    return len(label_sets) > 1 and frozenset.intersection(*label_sets) not in label_sets - {frozenset()}


def hints(subgraph: Subgraph, weighted_types: Collection[str], members_chosen: bool) -> list[Hint]:
    """None for what the user has already weighed or chosen."""
    found = [_hub(subgraph), _dominant_type(subgraph, weighted_types), None if members_chosen else _kinds(subgraph)]
    return [hint for hint in found if hint is not None]


def shown(node: Node) -> str:
    """A node by its key, or by label and caption if it has none."""
    if node.has_key:
        return node.caption
    labels = "".join(f":{label}" for label in node.labels)
    return f"({labels} {node.caption})" if labels else f"({node.caption})"


def _hub(subgraph: Subgraph) -> Hint | None:
    nodes, edges = subgraph.nodes[: subgraph.size], subgraph.edges
    if not nodes:
        return None
    inside = (edges.heads < subgraph.size) & (edges.tails != edges.heads)
    reach = np.bincount(np.concatenate([edges.tails[inside], edges.heads[inside]]), minlength=subgraph.size)
    largest_seed = max((nodes[seed].stored_count for seed in subgraph.seeds), default=0)
    usual = max(_upper_quartile(nodes), _upper_quartile(nodes[: subgraph.member_count] or nodes))
    least = max(LEAST_HUB, HUB_FACTOR * usual, largest_seed + 1)
    hubs = [i for i, node in enumerate(nodes) if node.stored_count >= least and reach[i] >= HUB_REACH * len(nodes)]
    if not hubs:
        return None
    widest = max(hubs, key=lambda i: reach[i])
    limit = max(_round_number_below(min(nodes[i].stored_count for i in hubs)), largest_seed)
    finding = (
        f"The hub {shown(nodes[widest])} holds the set together: it has {nodes[widest].stored_count:,} relationships, "
        f"and is tied to {reach[widest]:,} of these {len(nodes):,} nodes."
    )
    return Hint(finding, "To leave hubs out", "max_degree", str(limit))


def _upper_quartile(nodes: Collection[Node]) -> int:
    return int(np.quantile([node.stored_count for node in nodes], 0.75, method="lower"))


def _dominant_type(subgraph: Subgraph, weighted_types: Collection[str]) -> Hint | None:
    weights = _by_type(subgraph, subgraph.typed_edges.weights.tolist())
    if len(set(subgraph.typed_edges.types)) < 2 or not weights:
        return None
    name, weight = _most_first(weights)[0]
    share = weight / sum(weights.values())
    if share < DOMINANT or name in weighted_types:
        return None
    finding = f"{name} holds the set together: it is {share:.0%} of the weight inside."
    return Hint(finding, "To make it count for less (or, above 1, for more)", "type_weights", f"{name}={DAMPED}")


def _kinds(subgraph: Subgraph) -> Hint | None:
    members = subgraph.nodes[: subgraph.member_count]
    if not is_mixed(members):
        return None
    partial = [label for label, count in label_counts(members) if count < len(members)]
    of_seeds = [label for label in partial if any(label in subgraph.nodes[seed].labels for seed in subgraph.seeds)]
    label = (of_seeds or partial)[0]
    return Hint("The members are of several kinds.", f"To have only the {label} nodes", "member_labels", label)


def _by_type(subgraph: Subgraph, amounts: list[Amount]) -> dict[str, Amount]:
    """The sums over the typed edges inside the set."""
    typed = subgraph.typed_edges
    inside = (subgraph.edges.heads[typed.pairs] < subgraph.size).tolist()
    totals: dict[str, Amount] = {}
    for name, amount, is_inside in zip(typed.types, amounts, inside, strict=True):
        if is_inside and name != UNTYPED:
            totals[name] = totals.get(name, 0) + amount
    return totals


def _most_first(amounts: Mapping[str, Amount]) -> list[tuple[str, Amount]]:
    return sorted(amounts.items(), key=lambda item: (-item[1], item[0]))


def _round_number_below(count: int) -> int:
    """The largest of 1, 2, 5, 10, 20, 50 and so on that is less."""
    power: int = 10 ** int(math.log10(count - 1))
    return max(step * power for step in (1, 2, 5) if step * power < count)
