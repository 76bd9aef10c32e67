"""What speaks against the two columns that were taken for the ends, though too weakly to stop for.

A doubt is a clause for a warning.
"""

from __future__ import annotations

from itertools import combinations

from .. import headings
from .cells import WHOLE, Column
from .table import COMPARED_COLUMNS, Table

FEWEST_ROWS = 4  # In fewer, columns share values, or share none, by chance.
SHARED = 0.3  # the overlap from which two columns look like the ends of the same edges


def of_named_ends(table: Table, ends: tuple[Column, Column]) -> str | None:
    tail, head = ends
    if headings.are_a_series([name for name in table.header if name]):
        return "the other columns are named like them, as in a matrix"
    pairs = [(table.columns[pair.tail], table.columns[pair.head]) for pair in headings.end_pairs(table.header)]
    if headings.plain(tail.name) in ("start", "from") and _may_be_a_span(table, tail, head):
        texts = [column for column in table.columns[:COMPARED_COLUMNS] if column.values and not column.is_numeric]
        rivals = [pair for pair in combinations(texts, 2) if pair in pairs or pair[0].shares_values(pair[1])]
        if rivals and not any(are_the_same_nodes(table, ends, rival) for rival in rivals):
            return f"they may be a span of time, and {rivals[0][0]} and {rivals[0][1]} the ends"
    if not tail.shares_values(head):
        for one, other in pairs:
            if one.shares_values(other) and not (one.is_dates or (one.is_numeric and one is not tail)):
                return f"they have no key in common, as {one} and {other} have"
    return None


def _may_be_a_span(table: Table, start: Column, end: Column) -> bool:
    if not (start.all_match(WHOLE) and end.all_match(WHOLE)):
        return False
    return all(int(first) <= int(last) for first, last in table.cut_down((start, end)) if first and last)


def are_the_same_nodes(table: Table, ids: tuple[Column, Column], names: tuple[Column, Column]) -> bool:
    """Whether each id has one name, and each name one id."""
    named = {(row[side], row[side + 2]) for row in table.cut_down((*ids, *names)) for side in (0, 1)}
    return len(named) == len({id for id, _ in named}) == len({name for _, name in named})


def of_unnamed_ends(table: Table, ends: tuple[Column, Column], free: list[Column]) -> str | None:
    """`free` has the columns that could have been chosen."""
    tail, head = ends
    if measure := next((end for end in ends if end.has_fractions), None):
        return f"{measure} holds fractions, as weights do"
    if len(free) == 2:
        is_legend = tail.is_unique and tail.all_match(WHOLE) and head.is_unique and not head.is_numeric
        may_be_nodes = is_legend and table.is_all_sampled and tail.rows > 2
        return "no two rows share a key, as in a table of nodes" if may_be_nodes else None
    if ends != (free[0], free[1]):
        is_by_chance = table.header and len(free) > 3 and tail.overlap(head) < SHARED
        return "they have few keys in common" if is_by_chance else None
    third = free[2]
    return _of_third_number(tail, head, third) if third.is_numeric else _of_third_text(table, tail, head, third)


def _of_third_number(first: Column, second: Column, third: Column) -> str | None:
    are_whole = first.all_match(WHOLE) and third.all_match(WHOLE)
    if not second.is_numeric:
        is_typed = (are_whole or first.shares_values(third)) and len(second.distinct) < len(third.distinct)
        return f"{second} could be a type, and {third} the target" if is_typed else None
    if not are_whole or first.rows <= FEWEST_ROWS or len(third.distinct) < 3 or not second.shares_values(third):
        return None
    if first.counts_rows and not second.is_unique:
        return f"{first} counts up, as row numbers do"
    is_apart = not (first.shares_values(second) or first.shares_values(third))
    return f"{first} could be a time" if is_apart and second.overlap(third) >= SHARED else None


def _of_third_text(table: Table, first: Column, second: Column, third: Column) -> str | None:
    if third.shares_values(first) or third.shares_values(second):
        return f"{third} holds nodes too" + (", as in an adjacency list" if first.is_unique else "")
    is_named = table.header and not headings.are_defaults(table.header)
    return f"{third} could be one" if is_named and not first.shares_values(second) else None
