"""Which two columns of a table of edges are their ends: by the options, by the header, or by the values."""

from __future__ import annotations

import re
from itertools import combinations, pairwise

from ..._errors import listing
from .. import headings
from ..headings import Certainty
from ..questions import MOST_ANSWERS, Question
from ..reading import Options
from ..weights import is_unweighted
from . import doubts
from .cells import UNIX_TIME, WHOLE, Column, Verdict
from .header import END_OPTIONS
from .nodes import key_of_nodes
from .table import COMPARED_COLUMNS, Table
from .triples import is_type_between

Ends = tuple[Column, Column]

GIVE_ENDS = "Give `source_column` and `target_column`."
ROW_NUMBER_NAMES = ("", "unnamed0", "x", "1", "index", "row", "rowid", "rownames", "id", "edgeid", "no", "nr", "n")
RELATIONSHIP_PROPERTY = re.compile(r"(?:r|rel|e|edge)\d?\.\w+")
QUOTED_ROW_NUMBER = re.compile(r'"1"[ \t,;]\d+[ \t,;]')
FEWEST_TO_COMPARE = 20  # In fewer rows, weights may be the same numbers as nodes by chance.


def find_ends(table: Table, options: Options) -> Ends:
    tail, head = (table.chosen(options, name) for name in END_OPTIONS)
    if tail and head:
        ends = tail, head
    elif tail or head:
        ends = tail or _other_end(table, options, 0, head), head or _other_end(table, options, 1, tail)
    else:
        free = _free_columns(table, options)
        if named := _by_names(table, free) or _by_variables(free):
            ends, doubt = named, doubts.of_named_ends(table, named)
        else:
            ends = _by_values(table, free)
            doubt = doubts.of_unnamed_ends(table, ends, free)
        if doubt:
            table.source.guess(f"{ends[0]} and {ends[1]} were taken for the ends, but {doubt}. {GIVE_ENDS}")
    if ends[0] is ends[1]:
        raise table.source.error(None, "`source_column` and `target_column` are the same column.")
    return ends


def numbers_rows(table: Table, column: Column) -> bool:
    """R and pandas put row numbers first, with no name. After a sort or a filter they are out of order."""
    if column.index > 1 or table.width < 3 or not column.all_match(WHOLE):
        return False
    if not table.header:  # R quotes them, unlike other numbers.
        return column.index == 0 and column.counts_rows and bool(QUOTED_ROW_NUMBER.match(table.first_line))
    name = headings.plain(column.name)
    return name in ("", "unnamed0") or (
        name in ROW_NUMBER_NAMES and column.counts_rows and not _is_joined(table, column)
    )


def _is_joined(table: Table, column: Column) -> bool:
    """Whether the next column holds the same keys, as in `id,parent`, with no third that does."""
    others = [other for other in table.columns[column.index + 1 :][:2] if other.shares_values(column)]
    return headings.are_defaults(table.header) or (bool(others) and not headings.end_pairs(table.header))


def _other_end(table: Table, options: Options, side: int, given: Column | None) -> Column:
    usual = [table.columns[i] for i in headings.usual_ends(table.header, side)]
    if usual:
        return min(usual, key=lambda column: headings.plain(column.name) not in ("source", "target", "from", "to"))
    if not table.header or (table.width <= 3 and table.header[0] and given is table.columns[1 - side]):
        return table.columns[side]
    others = [column for column in _free_columns(table, options) if column is not given]
    if len(others) != 1:
        answers = [{END_OPTIONS[side]: table.reference(column)} for column in others[:MOST_ANSWERS]]
        raise table.question(f"which of {listing(table.header)} is the other end? {GIVE_ENDS}", answers)
    return others[0]


def _free_columns(table: Table, options: Options) -> list[Column]:
    """Those that are not plainly something else."""
    taken = [
        table.chosen(options, "type_column"),
        None if is_unweighted(options) else table.chosen(options, "weight_column"),
    ]
    first_named = [column for column in table.columns if column.name][:2]  # An end that is empty must be reported.
    filled = [column for column in table.columns if (column.values or column in first_named) and column not in taken]
    free = [column for column in filled if not numbers_rows(table, column)]
    unexplained = [column for column in free if not _is_about_the_edge(column)]
    return unexplained if len(unexplained) > 1 else free if len(free) > 1 else table.columns[:2]


def _is_about_the_edge(column: Column) -> bool:
    name = column.name
    is_measure = column.is_numeric and (headings.has_word(name, headings.MEASURES) or name.lower() == "w")
    is_time = column.is_dates or headings.has_word(name, headings.TIMES)
    return is_measure or is_time or headings.is_type(name) or bool(RELATIONSHIP_PROPERTY.fullmatch(name))


def _by_names(table: Table, free: list[Column]) -> Ends | None:
    if headings.are_defaults(table.header):
        return None
    pairs = headings.end_pairs(table.header)
    pairs = [pair for pair in pairs if headings.go_together(pair.roles)] or pairs

    def ends(pair: headings.Pair) -> Ends:
        # In a triple, the head is the subject.
        is_triple = (
            pair.roles == ("tail", "head") and pair.head < pair.tail and any(map(headings.is_type, table.header))
        )
        tail, head = (pair.head, pair.tail) if is_triple else (pair.tail, pair.head)
        return table.columns[tail], table.columns[head]

    def is_period(pair: headings.Pair) -> bool:
        others = [column for column in free if column not in ends(pair)]
        is_worded = pair.roles in (("start", "end"), ("from", "to"))
        return is_worded and len(others) > 1 and all(column.may_be_times for column in ends(pair))

    timeless = [pair for pair in pairs if not is_period(pair)]
    if not timeless:
        if pairs:
            others = [column for column in free if column not in ends(pairs[0])]
            raise _which_ends(table, [(others[0], others[1]), *map(ends, pairs)])
        return None
    best = [pair for pair in timeless if pair.certainty == timeless[0].certainty]
    if best[0].certainty > Certainty.USUAL:
        best = [pair for pair in best if headings.has_word(table.header[pair.tail], headings.KEYS)][:1] or best
        are_traits = best[0].certainty == Certainty.HINTED and not set(ends(best[0])) <= set(free)
        if are_traits:
            return None
    # An id and a name for the same two ends give the same graph.
    first = ends(best[0])
    if len(best) == 2 and first[0].shares_values(first[1]) and doubts.are_the_same_nodes(table, first, ends(best[1])):
        return first
    if len({pair.roles for pair in best}) > 1 or (len(best) > 1 and best[0].certainty > Certainty.USUAL):
        raise _which_ends(table, list(map(ends, best)))
    return first


def _by_variables(free: list[Column]) -> Ends | None:
    """`p.name, p.born, m.title, m.released` describes two nodes."""
    properties: dict[str, list[Column]] = {}
    for column in free:
        if match := headings.PROPERTY.fullmatch(column.name):
            properties.setdefault(match[1], []).append(column)
    if len(properties) != 2 or sum(map(len, properties.values())) < len(free):
        return None
    naming = headings.KEYS | {"title"}
    keys = [[one for one in own if headings.has_word(one.name, naming) or len(own) == 1] for own in properties.values()]
    return (keys[0][0], keys[1][0]) if all(keys) else None


def _by_values(table: Table, free: list[Column]) -> Ends:
    """The first two, unless the values speak for others. Two ends tend to hold the same keys."""
    _refuse_table_of_nodes(table, free)
    if len(free) == 2:
        return free[0], free[1]
    first, second, third = free[:3]
    verdict = is_type_between(first, second, third)
    if verdict is Verdict.YES:
        return first, third
    if verdict is Verdict.PERHAPS:
        raise _which_ends(table, [(first, third), (first, second)], f"{second} could be an end or a type.")

    pairs = list(combinations(free[:COMPARED_COLUMNS], 2))
    joined = [(one, other) for one, other in pairs if one.shares_values(other) and not one.is_binary]
    named = [(one, other) for one, other in joined if not (one.is_numeric or other.is_numeric)]
    is_unnamed = not table.header or headings.are_defaults(table.header)
    if first.counts_rows and named == [(second, third)]:
        return second, third
    if not is_unnamed and len(free) > 3:
        if len(named) == 1:
            return named[0]
        raise _which_ends(table, list(dict.fromkeys([*named, *joined, *pairs])))
    if (first, second) not in joined and (rivals := named or _beside_no_key(first, second, third)):
        raise _which_ends(table, [*rivals, (first, second)])
    if not is_unnamed and table.width > 3 and not third.is_numeric and joined != [(first, second)]:
        raise _which_ends(table, pairs)
    if first.rows >= FEWEST_TO_COMPARE and first.overlap(second) < 0.1 and second.overlap(third) >= 0.5:
        raise _which_ends(table, [(second, third), (first, second)], f"{first} could be an end, a time or a number.")
    if first.counts_rows and first.rows > 2 and not (second.is_numeric or third.is_numeric):
        raise _which_ends(table, [(second, third), (first, second)], f"{first} could be an end or number the rows.")
    return first, second


def _beside_no_key(first: Column, second: Column, third: Column) -> list[Ends]:
    """The other two columns, if one of the first two looks like a time or a weight."""

    def is_no_key(column: Column) -> bool:
        return column.has_fractions or column.all_match(UNIX_TIME)

    if is_no_key(first) == is_no_key(second):
        return []
    other = second if is_no_key(first) else first
    return [(other, third)] if other.shares_values(third) and other.is_numeric == third.is_numeric else []


def _refuse_table_of_nodes(table: Table, free: list[Column]) -> None:
    keys = [column for column in free[:3] if not column.has_fractions]
    if numbers_rows(table, table.columns[0]) and any(a.shares_values(b) for a, b in combinations(keys, 2)):
        return
    key = key_of_nodes(table)
    if key is None:
        return
    problem = (
        f"this looks like a table of nodes, with a row for each {key}, and not one of edges. "
        "Give the file that holds the edges. Or, if these are edges, give `source_column` and `target_column`."
    )
    named = [column for column in table.columns if column.name and column.values]
    raise table.question(problem, [_answer(table, ends) for ends in pairwise(named[:3])])


def _which_ends(table: Table, rivals: list[Ends], problem: str | None = None) -> Question:
    columns = listing(table.header) if table.header else f"its {table.width} columns"
    problem = problem or f"which of {columns} are the ends?"
    return table.question(f"{problem} {GIVE_ENDS}", [_answer(table, ends) for ends in rivals[:MOST_ANSWERS]])


def _answer(table: Table, ends: Ends) -> dict[str, str]:
    return {name: table.reference(column) for name, column in zip(END_OPTIONS, ends, strict=True)}
