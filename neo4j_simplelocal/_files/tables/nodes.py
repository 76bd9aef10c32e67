"""A table of nodes, which is easily given in place of the edges. Each row has its own key, and describes it."""

from __future__ import annotations

import re

from .. import headings
from .cells import Column
from .table import Table

ADMIN_KEY = re.compile(r"(?=.{,200}$).*:ID(?:\(.*\))?(?:\{.*\})?")
DESCRIBING = headings.TRAITS | headings.FILLERS | {"name", "type", "group", "x"}
REFERRING = (headings.KEYS - {"name"}) | headings.AGENTS


def key_of_nodes(table: Table) -> Column | None:
    """The column of their keys, if that is what the table seems to be."""
    named = [column for column in table.columns if column.name and column.values]
    if len(named) < 2 or headings.are_defaults(table.header):
        return None
    if marked := [column for column in named if ADMIN_KEY.fullmatch(column.name)]:
        return marked[0]
    first, second = named[:2]
    if headings.plain(second.name) == "id" and headings.plain(first.name) in ("label", "name"):
        first, second = second, first
    return first if first.is_unique and _describes(second, first, named) else None


def _describes(second: Column, first: Column, named: list[Column]) -> bool:
    variables = {match[1] if (match := headings.PROPERTY.fullmatch(one.name)) else None for one in named}
    if first.name == second.name:  # Person.id, Person.id
        return False
    if None not in variables:
        return len(variables) == 1  # n.name, n.age
    key, other = headings.words(first.name), headings.words(second.name)
    if not key or not other:
        return False
    is_only_key = (headings.KEYS | {"label"}).issuperset(key)
    if not (is_only_key or headings.has_word(first.name, headings.KEYS) or not headings.TRAITS.isdisjoint(other)):
        return False
    if DESCRIBING.issuperset(other) or key[:-1] == other[:-1] != []:  # user_id, user_name
        return True
    is_class = second.is_binary and second.rows > 4
    return is_only_key and REFERRING.isdisjoint(other) and (is_class or not first.shares_values(second))
