"""The pairs of names by which headers say where an edge begins and ends."""

from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from ..headings import KEYS, LOOSE_ROLES, MOST_NAMES, NO_NODES, NODES, PROPERTY, ROLES, has_word, words


class Firmness(IntEnum):
    PLAIN = 0  # source and target, sender_id and receiver_id, node1 and node2
    OF_NODES = 1  # from_city and to_city, gene1 and gene2, a.name and b.name
    LOOSE = 2  # start and end, u and v, from_bank and to_bank


class Pair(NamedTuple):
    firmness: Firmness
    lacks_id: bool
    tail: int
    head: int
    role: str  # the source's word


def end_pairs(names: Sequence[str]) -> list[Pair]:
    """Those that differ only in a word for the source and one for the target, the firmest first."""
    alike: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(names[:MOST_NAMES]):
        for i, word in enumerate(parts := words(name)):
            alike[(*parts[:i], *parts[i + 1 :])].setdefault(word, column)
    pairs = _of_variables(names[:MOST_NAMES])
    for rest, columns in alike.items():
        is_worded = rest or any(map(str.isalpha, columns))
        for roles in ROLES + LOOSE_ROLES if len(columns) > 1 and is_worded and NO_NODES.isdisjoint(rest) else ():
            for tail, head in product(roles[0] & columns.keys(), roles[1] & columns.keys()):
                if not NODES.issuperset(rest) or (roles in LOOSE_ROLES and not rest) or "3" in columns:
                    firmness = Firmness.LOOSE
                else:
                    firmness = Firmness.PLAIN if KEYS.issuperset(rest) else Firmness.OF_NODES
                pairs.append(Pair(firmness, bool(rest) and "id" not in rest, columns[tail], columns[head], tail))
    return sorted({pair[2:4]: pair for pair in sorted(pairs, reverse=True)}.values())


def _of_variables(names: Sequence[str]) -> list[Pair]:
    """`p.name` and `m.title`, of a query's `p.name, p.born, r.since, m.title`."""
    variables = [match[1] if (match := PROPERTY.fullmatch(name)) else None for name in names]
    keys: dict[str, int] = {}
    for i, (name, variable) in enumerate(zip(names, variables, strict=True)):
        is_key = has_word(name, KEYS | {"title"}) or (variables.count(variable) == 1 and not has_word(name, NO_NODES))
        if variable and is_key and variable.rstrip("12") not in ("r", "rel", "e", "edge"):
            keys.setdefault(variable, i)
    return [Pair(Firmness.OF_NODES, True, min(keys.values()), max(keys.values()), "")] if len(keys) == 2 else []
