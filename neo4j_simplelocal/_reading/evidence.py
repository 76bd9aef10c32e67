"""A node's ties into a set, in the words that an investigator would write down. Counts are given as counts."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from .subgraph import UNTYPED, Node, Subgraph, Thing

MOST_NAMED = 5


class Wording(NamedTuple):
    name_of: Callable[[Node], str] = attrgetter("caption")
    quoted: Callable[[str], str] = str  # for all text that comes from the graph
    most_named: int = MOST_NAMED  # of one kind of thing, and of the members that they are shared with; 0 only counts

    def some(self, names: Sequence[str], count: int) -> list[str]:
        """`names` are the first of `count`."""
        rest = [f"{count - self.most_named:,} more"] if count > self.most_named else []
        return [*map(self.quoted, names), *rest]


PLAIN = Wording()


def evidence(subgraph: Subgraph, node: Node, wording: Wording = PLAIN) -> str:
    """Such as "shares 2 phones (555-1, 555-2) and 1 device (D7) with C2 and C3; 1 PAID"."""
    if subgraph.via and node.role == "connector":
        return f"{node.inside:,.0f} of the {node.degree or 0:,.0f} that share it"
    relationships = [
        of_type(kind, count, None if subgraph.via else node.ties[kind], wording) for kind, count in node.counts.items()
    ]
    return "; ".join(filter(None, [_sharing(subgraph, node, wording), ", ".join(relationships)]))


def of_type(kind: str, count: int, weight: float | None, wording: Wording) -> str:
    """Such as "2 PAID (weight 6)"."""
    counted = _counted(count, "tie") if kind == UNTYPED else f"{count:,} {wording.quoted(kind)}"
    return counted if weight is None or math.isclose(weight, count) else f"{counted} (weight {weight:,.4g})"


def _sharing(subgraph: Subgraph, node: Node, wording: Wording) -> str:
    if not node.shared:
        return ""
    kinds = [_things(labels, list(things), wording) for labels, things in groupby(node.shared, attrgetter("labels"))]
    sharers = [wording.name_of(subgraph.nodes[number]) for number in node.sharers[: wording.most_named]]
    others = _joined(wording.some(sharers, len(node.sharers))) if sharers else _counted(len(node.sharers), "member")
    return f"shares {_joined(kinds)} with {others}"


def _things(labels: Sequence[str], things: Sequence[Thing], wording: Wording) -> str:
    captions = [thing.caption for thing in things[: wording.most_named] if thing.caption != thing.element_id]
    counted = wording.quoted(_counted(len(things), " ".join(map(_in_words, labels)) or "thing"))
    return f"{counted} ({', '.join(wording.some(captions, len(things)))})" if captions else counted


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


def _joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
