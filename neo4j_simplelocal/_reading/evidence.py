"""A node's ties into a set, in the words that an investigator would write down. Counts are given as counts."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import groupby

from .subgraph import UNTYPED, Node, Subgraph, Thing

MOST_NAMED = 5  # of one kind of thing, and of the members that they are shared with


def evidence(subgraph: Subgraph, node: Node) -> str:
    """Such as "shares 2 phones (555-1, 555-2) and 1 device (D7) with C2 and C3; 1 PAID"."""
    if subgraph.via and node.role == "connector":
        return f"{node.inside:,.0f} of the {node.degree or 0:,.0f} that share it"
    relationships = [_relationships(node, kind, with_weight=not subgraph.via) for kind in node.counts]
    return "; ".join(filter(None, [_sharing(subgraph, node), ", ".join(relationships)]))


def _sharing(subgraph: Subgraph, node: Node) -> str:
    if not node.shared:
        return ""
    kinds = [_things(labels, list(things)) for labels, things in groupby(node.shared, lambda thing: thing.labels)]
    sharers = [subgraph.nodes[number].caption for number in node.sharers[:MOST_NAMED]]
    return f"shares {_joined(kinds)} with {_joined(sharers + _rest(len(node.sharers)))}"


def _things(labels: Sequence[str], things: Sequence[Thing]) -> str:
    captions = [thing.caption for thing in things[:MOST_NAMED] if thing.caption != thing.element_id]
    counted = _counted(len(things), " ".join(map(_in_words, labels)) or "thing")
    return f"{counted} ({', '.join(captions + _rest(len(things)))})" if captions else counted


def _relationships(node: Node, kind: str, with_weight: bool) -> str:
    count = node.counts[kind]
    counted = _counted(count, "tie") if kind == UNTYPED else f"{count:,} {kind}"
    is_weighted = with_weight and not math.isclose(node.ties[kind], count)
    return f"{counted} (weight {node.ties[kind]:,.4g})" if is_weighted else counted


def _in_words(label: str) -> str:
    """EmailAddress is an email address, and an IP stays one."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_", " ", label).split()
    return " ".join(word if word.isupper() else word.lower() for word in words) or label


def _counted(count: int, noun: str) -> str:
    """By the regular rules of English, which are for words in its letters."""
    if count == 1 or not re.search("[A-Za-z]$", noun):
        return f"{count:,} {noun}"
    if re.search("[^aeiou]y$", noun):
        return f"{count:,} {noun[:-1]}ies"
    return f"{count:,} {noun}{'es' if noun.endswith(('s', 'x', 'z', 'ch', 'sh')) else 's'}"


def _rest(count: int) -> list[str]:
    return [f"{count - MOST_NAMED:,} more"] if count > MOST_NAMED else []


def _joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
