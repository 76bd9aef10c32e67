"""Which column of a table of edges is their weight, and what the names of its ends say about their sides."""

import re

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..headings import has_word, words
from ..reading import Sides
from ..text import Question
from .cells import UNIX_TIME, Column
from .ends import Ends, numbers_rows
from .table import Table

KONECT = re.compile(r"(?:bip|a?sym) +\w+")  # the first comment of a file from the KONECT collection
TWO_MODE = re.compile(r"^bip |\b(?:bipartite|(?:two|2)[- ]mode)\b", re.IGNORECASE)
MOST_RIVALS = 4


def find_weight(table: Table, options: FileOptions, ends: Ends) -> Column | None:
    if options.weight_column:
        return next(iter(table.chosen(options, "weight_column")), None)
    taken = [*ends[0], *ends[1], *table.chosen(options, "type_column")]
    others = [one for one in table.columns if one.values and one not in taken and not numbers_rows(table, one)]
    numeric = [column for column in others if column.is_numeric]
    if table.is_named and not table.header[0].isdigit():
        names = headings.likeliest_weights(table.header)
        best = [one for one in table.columns if one.name in names and one not in taken]
        best = [one for one in best if one.is_numeric or has_word(one.name, frozenset(["weight"]))]
        is_timed = bool(best) and best[0].all_match(UNIX_TIME) and not has_word(best[0].name, frozenset(["weight"]))
    else:
        best = numeric[:1] if table.comments and KONECT.fullmatch(table.comments[0]) else numeric
        commented = table.comments[-1].split() if table.comments else []  # as in `# source target time`
        is_timed = bool(best) and (best[0].may_be_times or has_word("".join(commented[2:3]), headings.TIMES))
    if len(best) > 1:
        raise _which_weight(table, Notice("which_weight_column", columns=", ".join(map(str, best[:MOST_RIVALS]))), best)
    if is_timed:
        raise _which_weight(table, Notice("times_or_weights", column=best[0]), best)
    if not best:
        _doubt_no_weight(table, others, ends)
    return best[0] if best else None


def _doubt_no_weight(table: Table, others: list[Column], ends: Ends) -> None:
    """The table is about to be read with every row as an edge of weight 1."""
    with_zeros = [column for column in others if column.has_zeros and (column.is_binary or column.is_numeric)]
    ties = [column for column in with_zeros if column.is_binary and has_word(column.name, headings.TIES)]
    if with_zeros and (ties or has_all_pairs(table, ends)):
        raise _which_weight(table, Notice("all_pairs_listed", column=(ties or with_zeros)[0]), ties or with_zeros)
    figures = [one for one in others if (one.is_numeric and not one.may_be_times) or one in with_zeros]
    if unused := [one for one in figures if not has_word(one.name, headings.TIMES | headings.ROLE_WORDS | {"id"})]:
        table.source.guess(Notice("weight_unused", column=" or ".join(map(str, unused[:MOST_RIVALS]))))


def _which_weight(table: Table, problem: Notice, rivals: list[Column]) -> Question:
    names = [*map(table.reference, rivals[:MOST_RIVALS]), "none"]
    return table.question(problem, [{"weight_column": name} for name in names])


def has_all_pairs(table: Table, ends: Ends) -> bool:
    """Whether there is one row for every two nodes: in one order or in both, with loops or without."""
    (tail, *_), (head, *_) = ends
    sampled = len(set(zip(tail.values, head.values, strict=False)))
    if sampled < max(len(table.top), 4) or 3 * sampled < len(set(tail.values)) * len(set(head.values)):
        return False
    tails, heads = ({fields[end.index] for _, fields in table.full_rows()} for end in (tail, head))
    count, n = sum(1 for _ in table.rows()), len(tails | heads)
    is_grid = count == len(tails) * len(heads) and min(len(tails), len(heads)) > 1
    return is_grid or count in (n * (n - 1), n * (n - 1) // 2, n * (n + 1) // 2)


def find_sides(table: Table, options: FileOptions, ends: Ends) -> Sides | None:
    (tail, *_), (head, *_) = ends
    start, end = (match and match[2] for match in map(headings.ADMIN_END.fullmatch, (tail.name, head.name)))
    if start != end:
        return Sides((start or "source", end or "target"), f"its ends are in two id spaces, {start!r} and {end!r}")
    if any(map(TWO_MODE.search, table.comments)):
        return Sides(("source", "target"), "its comment speaks of a bipartite graph")
    common = headings.KEYS | headings.ROLE_WORDS | headings.FILLERS | headings.TIES
    tails, heads = ([word for word in words(one.name) if word[1:] and word not in common] for one in (tail, head))
    if not (table.is_named and tails and heads and set(tails).isdisjoint(heads)):  # as in userId and movieId
        return None
    are_kinds = headings.NODES.issuperset(tails + heads) and not headings.AGENTS.issuperset(tails + heads)
    is_doubtful = options.two_mode == "yes" or (are_kinds and tail.is_numeric and head.is_numeric)
    return Sides(("_".join(tails), "_".join(heads)), f"{tail} and {head} sound like two kinds") if is_doubtful else None
