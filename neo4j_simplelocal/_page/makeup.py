"""What a community is made of: the kinds of its nodes, and the types of its ties."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from .._reading.subgraph import UNTYPED, Node, Subgraph


def without_labels(subgraph: Subgraph, labels: Collection[str]) -> Subgraph:
    """For labels that mark a community, and say nothing of what kind of node has them."""
    nodes = [node._replace(labels=tuple(one for one in node.labels if one not in labels)) for node in subgraph.nodes]
    return replace(subgraph, nodes=nodes)


def label_counts(nodes: Collection[Node]) -> list[tuple[str, int]]:
    return _most_first(Counter(label for node in nodes for label in node.labels))


def counts_by_type(subgraph: Subgraph, leaving: bool) -> list[tuple[str, int]]:
    """How many relationships of each type lie inside the set, or leave it."""
    typed, counts = subgraph.typed_edges, Counter[str]()
    leave = (subgraph.edges.heads[typed.pairs] >= subgraph.size).tolist()
    for kind, count, leaves in zip(typed.types, typed.counts.tolist(), leave, strict=True):
        if leaves == leaving and kind != UNTYPED:
            counts[kind] += count
    return _most_first(counts)


def weights_by_type(subgraph: Subgraph) -> tuple[dict[str, float], dict[str, float]]:
    """The parts of the set's volume that stay inside, and those that leave. A type without any has 0."""
    inside, leaving = defaultdict[str, float](float), defaultdict[str, float](float)
    for node in subgraph.members if subgraph.via else subgraph.nodes[: subgraph.size]:
        for kind, weight in node.ties.items():
            inside[kind] += weight
    typed = subgraph.typed_edges
    for kind, weight, head in zip(typed.types, typed.weights.tolist(), subgraph.edges.heads[typed.pairs], strict=True):
        if head >= subgraph.size:
            leaving[kind] += weight
    return inside, leaving


def is_mixed(nodes: Collection[Node]) -> bool:
    """Whether the nodes are of several kinds."""
    return are_mixed({node.labels for node in nodes})


def are_mixed(labels_of_each: Collection[tuple[str, ...]]) -> bool:
    """Some nodes may have a further label, such as a flag, and still be of one kind."""
    label_sets = set(map(frozenset, labels_of_each))
    return len(label_sets) > 1 and frozenset.intersection(*label_sets) not in label_sets - {frozenset()}


def shown(node: Node) -> str:
    """A node by its key, or by label and caption if it has none."""
    if node.has_key:
        return node.caption
    labels = "".join(f":{label}" for label in node.labels)
    return f"({labels} {node.caption})" if labels else f"({node.caption})"


def _most_first(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))
