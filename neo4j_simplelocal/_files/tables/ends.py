"""Which two columns of a table of edges are their ends.

The options decide, if they are given. Otherwise the names propose a pair. Where other columns could be the ends, it is
taken only if its values bear it out against each rival, and else the reader asks.
"""

from __future__ import annotations

from itertools import combinations

from ..._notices import Notice, listing
from ..._options import FileOptions
from .. import headings
from ..headings import Certainty
from ..questions import MOST_ANSWERS, Question
from .cells import WHOLE, Column
from .header import END_OPTIONS
from .key_columns import free_columns, is_table_of_nodes
from .pairs import NOTHING, TEXT, Pair
from .table import Table

Ends = tuple[Column, Column]


def find_ends(table: Table, options: FileOptions) -> Ends:
    tail, head = (table.chosen(options, name) for name in END_OPTIONS)
    if not (tail or head):
        return _borne_out(table, free_columns(table, options))
    ends = tail or _other_end(table, options, 0, head), head or _other_end(table, options, 1, tail)
    if ends[0] == ends[1]:
        raise table.source.error(None, Notice("ends_are_one_column"))
    return ends


def _borne_out(table: Table, free: list[Column]) -> Ends:
    named = _named_pairs(table, free)
    best, *rivals = sorted([*named, *_other_pairs(table, free, named)], key=_rank)
    if not named and best.sharing < TEXT and is_table_of_nodes(table):
        raise which_ends([best, *rivals], Notice("table_of_nodes"))
    challengers = [rival for rival in rivals if best.is_challenged_by(rival)]
    if challengers or (best.fault and table.is_named and table.width > 3):
        stronger = [rival for rival in challengers if _seems_better(rival, best)]
        columns = listing(table.header) if table.header else f"its {table.width} columns"
        raise which_ends([*stronger[:3], best, *challengers], Notice("which_ends", columns=columns))
    if doubt := best.fault or _doubt(best, rivals):
        table.source.guess(Notice("ends_guessed", source=best.tail, target=best.head, doubt=doubt))
    return best.ends


def _rank(pair: Pair) -> tuple[int, ...]:
    """By the names; and where those say little, by the values."""
    if pair.certainty <= Certainty.PLACED:
        return False, pair.holds_times, pair.certainty, not pair.is_keyed
    by_values = bool(pair.fault), -pair.sharing
    return True, not pair.is_one_key_twice, *by_values, pair.certainty, not pair.is_keyed, -pair.variety


def _seems_better(rival: Pair, best: Pair) -> bool:
    """Of a rival that could not be ruled out. If its names are the less sure, its values have spoken for it."""
    if best.certainty == Certainty.PLACED and rival.sharing <= best.sharing and not best.fault:
        return rival.tail is best.tail and len(rival.head.distinct) > len(best.head.distinct)
    is_richer = rival.certainty <= Certainty.ALIKE and rival.is_richer_than(best)
    return is_richer or best.certainty < min(rival.certainty, Certainty.ALIKE)


def _named_pairs(table: Table, free: list[Column]) -> list[Pair]:
    found = headings.end_pairs(table.header) if table.is_named else []
    pairs = []
    for names in [names for names in found if headings.go_together(names.roles)] or found:
        tail, head = table.columns[names.tail], table.columns[names.head]
        if names.roles == ("tail", "head") and head.index < tail.index and any(map(headings.is_type, table.header)):
            tail, head = head, tail  # In a triple, the head is the subject.
        if names.certainty < Certainty.HINTED or (tail in free and head in free):
            pairs.append(Pair(table, tail, head, names.certainty, names.roles))
    if not pairs and (keys := headings.keys_of_two_variables([column.name for column in free])):
        return [Pair(table, free[keys[0]], free[keys[1]], Certainty.USUAL)]
    return pairs


def _other_pairs(table: Table, free: list[Column], named: list[Pair]) -> list[Pair]:
    """Only its place tells an unnamed number from a weight, so there a number is an end only beside another."""
    is_placed = not named and (len(free) <= 3 or not table.is_named)
    pairs = []
    for (i, tail), (j, head) in combinations(enumerate(free), 2):
        if is_placed and j == 1:
            pairs.append(Pair(table, tail, head, Certainty.PLACED))
        elif not any({tail, head} == set(pair.ends) for pair in named):
            is_alike = table.is_named and headings.are_alike(tail.name, head.name)
            if is_alike or not (is_placed and head.is_numeric and free[j - 1].is_numeric and j > i + 1):
                pairs.append(Pair(table, tail, head, Certainty.ALIKE if is_alike else Certainty.NONE))
    return pairs


def _doubt(best: Pair, rivals: list[Pair]) -> str | None:
    """What speaks against a pair too weakly to stop for, as a clause."""
    table, tail, head = best.table, best.tail, best.head
    if best.certainty != Certainty.PLACED:
        if best.certainty > Certainty.USUAL and rivals and tail.is_numeric and not (best.sharing or best.is_keyed):
            return "they hold numbers, and share none"
        return "the other columns are named like them" if headings.are_a_series(table.header) else None
    for rival in rivals:
        is_as_good = table.is_named and not rival.head.is_numeric and best.sharing == NOTHING
        is_beside_row_numbers = tail.counts_rows and (rival.sharing or rival.certainty == Certainty.ALIKE)
        if is_as_good or is_beside_row_numbers or rival.sharing == TEXT:
            lists = ", or this an adjacency list" if tail.is_unique and rival.sharing == TEXT else ""
            return f"{rival.tail} and {rival.head} could be them too{lists}"
    is_legend = tail.is_unique and tail.all_match(WHOLE) and head.is_unique and not head.is_numeric and tail.rows > 2
    may_be_nodes = is_legend and table.is_all_sampled and not rivals
    return "no two rows share a key, as in a table of nodes" if may_be_nodes else None


def _other_end(table: Table, options: FileOptions, side: int, given: Column | None) -> Column:
    usual = [table.columns[i] for i in headings.usual_ends(table.header, side)]
    if usual:
        return min(usual, key=lambda column: headings.plain(column.name) not in ("source", "target", "from", "to"))
    if not table.header or (table.width <= 3 and table.header[0] and given == table.columns[1 - side]):
        return table.columns[side]
    others = [column for column in free_columns(table, options) if column != given]
    if len(others) != 1:
        answers = [{END_OPTIONS[side]: table.reference(column)} for column in others[:MOST_ANSWERS]]
        raise table.question(Notice("which_other_end", columns=table.header), answers)
    return others[0]


def which_ends(pairs: list[Pair], problem: Notice) -> Question:
    table, likeliest = pairs[0].table, list(dict.fromkeys(pairs))[:MOST_ANSWERS]
    answers = [dict(zip(END_OPTIONS, map(table.reference, pair.ends), strict=True)) for pair in likeliest]
    return table.question(problem, answers)
