"""A node's links in the words that an investigator would write down.

Each clause is about the node and one other, or about it and each of several others, so it is true by itself.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from .._values import as_json_text, for_json
from .links import Fact
from .subgraph import NO_THING, UNTYPED, Node, Subgraph, Thing

MOST_NAMED = 5


class Wording(NamedTuple):
    name_of: Callable[[Node], str] = attrgetter("mention")
    quoted: Callable[[str], str] = str  # for all text that comes from the graph
    most_named: int = MOST_NAMED  # of the items of each list, and of each kind of clause

    def some(self, texts: Sequence[str], count: int | None = None) -> list[str]:
        """The first of these, which may be the first of `count`, and how many more there are."""
        rest = (len(texts) if count is None else count) - self.most_named
        return [*texts[: self.most_named], *([f"{rest:,} more"] if rest > 0 else [])]


PLAIN = Wording()


class Clause(NamedTuple):
    """What stands around the other node's name, and the facts that it tells."""

    before: str
    after: str
    facts: list[Fact]


def evidence(subgraph: Subgraph, node: Node, facts: Sequence[Fact], wording: Wording = PLAIN) -> str:
    """Such as "shares 2 phones (555-1, 555-2) with C2; shares 1 device (D7) with each of C3 and C4; 1 PAID to C2"."""

    def named(others: Sequence[int]) -> str:
        names = [wording.quoted(wording.name_of(subgraph.nodes[other])) for other in others[: wording.most_named]]
        return _joined(wording.some(names, len(others)))

    if subgraph.via and node.role == "connector":
        return f"shared by {named([fact.other for fact in facts])}" if facts else ""
    alike: dict[object, list[Clause]] = defaultdict(list)
    for clause in clauses(facts, wording):
        alike[clause[:2], tuple(fact.thing for fact in clause.facts)].append(clause)
    most_facts_first = sorted(alike.values(), key=lambda same: -len(same[0].facts))
    said, untold = [], len(facts)
    for of_things in (True, False):
        of_kind = [same for same in most_facts_first if (same[0].facts[0].thing is not None) == of_things]
        for same in of_kind[: wording.most_named]:
            others = "each of " * (len(same) > 1) + named([clause.facts[0].other for clause in same])
            said.append(f"{same[0].before} {others}{same[0].after}")
            untold -= sum(len(clause.facts) for clause in same)
    return "; ".join(said + [f"and {with_count(untold, 'more link')}"] * (untold > 0))


def tally(facts: Sequence[Fact]) -> str:
    """Such as "7 links to 3 others"."""
    return f"{with_count(len(facts), 'link')} to {with_count(len({fact.other for fact in facts}), 'other')}"


def clauses(facts: Sequence[Fact], wording: Wording) -> Iterator[Clause]:
    """For each other node, one for the things that are shared, and one for each type and direction of relationship."""
    for _, of_clause in groupby(facts, lambda fact: (fact.other, fact.thing is None and (fact.type, fact.outgoing))):
        told = list(of_clause)
        if things := [fact.thing for fact in told if fact.thing]:
            yield Clause(f"shares {in_words(things, wording)} with", "", told)
            continue
        counted = _of_type(len(told), told[0].type, wording)
        details = [_details(fact.properties, wording) for fact in told if fact.properties]
        after = f" ({' | '.join(wording.some(details))})" if details else ""
        yield Clause(f"{counted} {'from' if told[0].outgoing is False else 'to'}", after, told)


def in_words(things: Sequence[Thing], wording: Wording) -> str:
    """Such as "2 phones (555-1, 555-2) and 1 device (D7)". Those of one kind must stand together."""
    kinds = groupby(things, attrgetter("labels", "is_value"))
    return _joined([text for _, alike in kinds for text in _things(list(alike), wording)])


def among_members(subgraph: Subgraph, wording: Wording) -> str:
    """Such as "28 PAID and 3 KNOWS": the relationships that join two members."""
    facts, counts = subgraph.facts, Counter[str]()
    are_direct = (facts.things == NO_THING) & (facts.owners < facts.others) & (facts.others < subgraph.member_count)
    counts.update(facts.stored.types[entry] if facts.stored.types else UNTYPED for entry in facts.entries[are_direct])
    return _joined([_of_type(count, kind, wording) for kind, count in counts.most_common()]) if counts else ""


def _of_type(count: int, kind: str, wording: Wording) -> str:
    return with_count(count, "tie") if kind == UNTYPED else f"{count:,} {wording.quoted(kind)}"


def _details(properties: dict[str, Any], wording: Wording) -> str:
    texts = {name: one if isinstance(one, str) else as_json_text(one) for name, one in for_json(properties).items()}
    return ", ".join(wording.quoted(f"{name} {text}") for name, text in texts.items())


def _things(things: Sequence[Thing], wording: Wording) -> list[str]:
    """Of one kind. A value has no labels, and its name says what it is."""
    captions = [wording.quoted(one.caption) for one in things if one.is_value or one.caption != one.element_id]
    if all(thing.is_value for thing in things):
        return wording.some(captions)
    counted = wording.quoted(with_count(len(things), " ".join(map(_label_in_words, things[0].labels)) or "thing"))
    return [f"{counted} ({', '.join(wording.some(captions))})" if captions else counted]


def _label_in_words(label: str) -> str:
    """EmailAddress is an email address, and an IP stays one."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_", " ", label).split()
    return " ".join(word if word.isupper() else word.lower() for word in words) or label


def with_count(count: int, noun: str) -> str:
    """By the regular rules of English, which are for words in its letters."""
    if count == 1 or not re.search("[A-Za-z]$", noun):
        return f"{count:,} {noun}"
    if re.search("[^aeiou]y$", noun):
        return f"{count:,} {noun[:-1]}ies"
    return f"{count:,} {noun}{'es' if noun.endswith(('s', 'x', 'z', 'ch', 'sh')) else 's'}"


def _joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
