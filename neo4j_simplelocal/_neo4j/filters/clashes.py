"""Noticing that a filter compares unlike types, which Neo4j answers with null or false, and never with an error.

A stored value *clashes* with the values that a filter tests it against if it can be compared with none of them. So a
filter may well test a property both ways, as in r.at > $date OR r.at > $datetime.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..._notices import Notice

EXAMPLES = {
    "BOOLEAN": "true",
    "INTEGER": "200",
    "FLOAT": "200.5",
    "DATE": "date('2024-01-31')",
    "ZONED DATETIME": "datetime('2024-01-31T00:00Z')",
    "LOCAL DATETIME": "localdatetime('2024-01-31T00:00')",
    "ZONED TIME": "time('09:30Z')",
    "LOCAL TIME": "localtime('09:30')",
}
CONVERSIONS = {"INTEGER": "toFloat", "FLOAT": "toFloat", "BOOLEAN": "toBoolean"} | {
    kind: example.partition("(")[0] for kind, example in EXAMPLES.items() if "(" in example
}


class Test(NamedTuple):
    """Of a property against some values. All but its name is Cypher."""

    name: str  # as the user wrote it, such as r.amount
    value: str
    others: tuple[str, ...]

    @property
    def clashes(self) -> str:
        return _clashes(self.value, self.listed_others)

    @property
    def listed_others(self) -> str:
        return f"[{', '.join(self.others)}]"


def first_clash(option: str, tests: Iterable[Test]) -> str:
    """Cypher for the first `Clash`, or null. The tests are data in it, which is quick to plan."""
    rows = ", ".join(f"[{number}, {test.value}, {test.listed_others}]" for number, test in enumerate(tests))
    clash = f"['{option}', test[0], valueType(test[1]), valueType(test[2][0])]"
    return f"head([test IN [{rows}] WHERE {_clashes('test[1]', 'test[2]')} | {clash}])"


def as_alternatives(branches: Iterable[list[Test]]) -> list[Test]:
    """The tests of an OR. Where several of its branches test a property, one fitting value is enough."""
    by_value: dict[str, list[list[Test]]] = defaultdict(list)
    for tests in branches:
        for value in dict.fromkeys(test.value for test in tests):
            by_value[value].append([test for test in tests if test.value == value])
    merged = []
    for first, *others in by_value.values():
        every = [other for tests in (first, *others) for test in tests for other in test.others]
        merged += [first[0]._replace(others=tuple(dict.fromkeys(every)))] if others else first
    return merged


def explained(option: str, name: str, stored_type: str, other_type: str) -> Notice:
    stored, other = (kind.replace(" NOT NULL", "") for kind in (stored_type, other_type))
    if stored == "STRING" and other in CONVERSIONS:  # As text, '9' comes after '10'.
        remedy = Notice("convert_advice", function=CONVERSIONS[other], name=name)
    elif stored in EXAMPLES:
        remedy = Notice("example_of_type_advice", example=EXAMPLES[stored])
    elif stored.startswith("LIST"):
        remedy = Notice("list_item_advice", name=name)
    else:
        remedy = Notice("own_type_advice")
    return Notice("type_clash", option=option, name=name, stored=stored, other=other, remedy=remedy)


def _clashes(value: str, others: str) -> str:
    """Points cannot be put in order even among themselves, so there the types have to differ too."""
    unlike = f"other IS NOT NULL AND ({value} < other) IS NULL AND valueType({value}) <> valueType(other)"
    return f"({value} IS NOT NULL AND all(other IN {others} WHERE {unlike}))"
