"""Which column of a table of edges is their weight, and what the names of its ends say about their sides."""

from __future__ import annotations

import re

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..headings import Weightiness
from ..reading import Sides, is_unweighted
from .cells import UNIX_TIME, Column
from .ends import Ends
from .key_columns import numbers_rows
from .table import Table

NONE = {"weight_column": "none"}
KONECT = re.compile(r"(bip|sym|asym) +\w+")  # the first comment of a file from the KONECT collection
TWO_MODE = re.compile(r"\b(?:bipartite|(?:two|2)[- ]mode)\b", re.IGNORECASE)
FEWEST_PAIRS, MOST_RIVALS = 4, 4


def find_weight(table: Table, options: FileOptions, ends: Ends) -> Column | None:
    if is_unweighted(options):
        return None
    if given := table.chosen(options, "weight_column"):
        return given
    taken = (*ends, table.chosen(options, "type_column"))
    others = [column for column in table.columns if column not in taken and not numbers_rows(table, column)]
    are_sizes = len(table.header) == 3 and table.header[0] == table.header[1] and all(map(str.isdigit, table.header))
    if are_sizes or not table.is_named:
        return _by_values(table, [column for column in others if column.values], ends)
    others = [column for column in others if column.name]
    if weight := _by_names(table, others):
        return weight
    _doubt_no_weight(table, others, ends)
    return None


def _by_names(table: Table, others: list[Column]) -> Column | None:
    def is_fit(column: Column) -> bool:
        could_weigh = column.is_numeric and column.is_full and not any(text[0] == "-" for text in column.distinct)
        return could_weigh or headings.weightiness(column.name) != Weightiness.COMPOUND

    fit = list(filter(is_fit, others))
    best = [fit[i] for i in headings.likeliest_weights([column.name for column in fit])]
    best = [column for column in best if column.is_numeric] or best
    if len(best) > 1:
        raise _which_weight(table, Notice("which_weight_column", columns=[column.name for column in best]), best)
    claim = headings.weightiness(best[0].name) if best else None
    if claim == Weightiness.OTHER and best[0].all_match(UNIX_TIME):
        table.source.guess(Notice("weight_may_be_time", column=best[0]))
    elif claim == Weightiness.COMPOUND:
        table.source.guess(Notice("weight_column_guessed", column=best[0]))
    return best[0] if best else None


def _by_values(table: Table, others: list[Column], ends: Ends) -> Column | None:
    others = [column for column in others if not (column.index < ends[0].index and column.counts_rows)]
    numeric = [column for column in others if column.is_numeric]
    if not numeric:
        _doubt_no_weight(table, others, ends)
        return None
    if _konect_kind(table) and numeric[0].index == 2:
        return numeric[0]
    unexplained = [column for column in others if column.is_numeric or not ends[0].index < column.index < ends[1].index]
    if len(unexplained) > 1:
        raise _which_weight(table, Notice("columns_unnamed", width=table.width), numeric)
    commented = "".join(table.commented_names[numeric[0].index :][:1])  # as in `# source target time`
    if numeric[0].may_be_times or headings.has_word(commented, headings.TIMES):
        raise _which_weight(table, Notice("times_or_weights", column=numeric[0]), numeric)
    if numeric[0].rises:
        table.source.guess(Notice("weight_only_rises", column=numeric[0]))
    return numeric[0]


def _doubt_no_weight(table: Table, others: list[Column], ends: Ends) -> None:
    """The table is about to be read with every row as an edge of weight 1."""
    with_zeros = [column for column in others if column.has_zeros and (column.is_binary or column.is_numeric)]
    ties = [column for column in with_zeros if column.is_binary and headings.has_word(column.name, headings.TIES)]
    if with_zeros and (ties or has_all_pairs(table, ends)):
        ties = ties or with_zeros
        raise _which_weight(table, Notice("all_pairs_listed", column=ties[0]), ties)
    if unused := " or ".join(map(str, list(filter(_may_be_a_weight, others))[:MOST_RIVALS])):
        table.source.guess(Notice("weight_unused", column=unused))


def _may_be_a_weight(column: Column) -> bool:
    """Any numbers may, whatever they are called, unless they are known for keys or times."""
    if column.is_binary:
        return column.has_zeros and (column.is_numeric or len(column.distinct) > 1)
    words = set(headings.words(column.name))
    is_known = "id" in words or (bool(words) and words <= headings.KEYS | headings.TIMES | headings.ROLE_WORDS)
    return column.is_numeric and (not (is_known or column.may_be_times) or not words.isdisjoint(headings.MEASURES))


def _which_weight(table: Table, problem: Notice, rivals: list[Column]) -> Exception:
    answers = [{"weight_column": table.reference(column)} for column in rivals[:MOST_RIVALS]]
    return table.question(problem, [*answers, NONE])


def has_all_pairs(table: Table, ends: Ends) -> bool:
    """Whether there is one row for every two nodes: in one order or in both, with loops or without."""
    tail, head = ends
    sampled = len(set(table.cut_down(ends)))
    if sampled < max(len(table.top), FEWEST_PAIRS) or 3 * sampled < len(tail.distinct) * len(head.distinct):
        return False
    tails, heads, count = set(), set(), 0
    for _, fields in table.rows():
        tails.update(fields[tail.index : tail.index + 1])
        heads.update(fields[head.index : head.index + 1])
        count += 1
    n = len(tails | heads)
    is_grid = count == len(tails) * len(heads) and min(len(tails), len(heads)) > 1
    return is_grid or count in (n * (n - 1), n * (n - 1) // 2, n * (n + 1) // 2)


def find_sides(table: Table, options: FileOptions, ends: Ends) -> Sides | None:
    names = ends[0].name, ends[1].name
    spaces = [match and match[2] for match in map(headings.ADMIN_END.fullmatch, names)]
    if any(spaces) and spaces[0] != spaces[1]:
        start, end = spaces[0] or "source", spaces[1] or "target"
        return Sides((start, end), f"its ends are in two id spaces, {start!r} and {end!r}")
    if _konect_kind(table) == "bip" or any(map(TWO_MODE.match, table.comments)):
        return Sides(("source", "target"), "its comment says that it is bipartite")
    if any(map(TWO_MODE.search, table.comments)):
        return Sides(("source", "target"), "its comment speaks of a bipartite graph", likely=False)

    if not table.header and table.commented_names and all(map(headings.is_known, table.commented_names)):
        names = table.commented_names[ends[0].index], table.commented_names[ends[1].index]
    tails, heads = map(_kind_of_node, names)
    if not tails or not heads or not set(tails).isdisjoint(heads) or headings.are_defaults(table.header):
        return None
    kinds, evidence = ("_".join(tails), "_".join(heads)), f"{names[0]!r} and {names[1]!r} sound like two kinds of node"
    if options.two_mode == "yes":
        return Sides(kinds, evidence)
    groups = [group for kind in kinds for group in (headings.AGENTS, headings.THINGS) if kind in group]
    if not (ends[0].is_numeric and ends[1].is_numeric) or groups == [headings.AGENTS] * 2:
        return None
    return Sides(kinds, evidence, likely=len(groups) == 2)


def _kind_of_node(name: str) -> list[str]:
    """`movie` for `movieId`, and nothing for `target_id`."""
    roles = headings.KEYS | headings.ROLE_WORDS | headings.HINT_WORDS | headings.FILLERS | headings.TIES
    if headings.usual_ends([name], 0) or headings.usual_ends([name], 1):
        return []
    return [word for word in headings.words(name) if word not in roles and len(word) > 1 and word.isalpha()]


def _konect_kind(table: Table) -> str | None:
    match = KONECT.fullmatch(table.comments[0]) if table.comments else None
    return match and match[1]
