"""Which columns of a table are the ends of its edges.

They are those that the options give, or that the header names by a convention, or the only two that could be. Values
never choose them: at most they rule a pair out. In every other case the reader asks.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, islice

from ..._notices import Notice, listing
from ..._options import FileOptions
from .. import admin, headings
from ..headings import has_word, words
from ..text import Question
from .cells import DATE, WHOLE, Column
from .conventions import Firmness, end_pairs
from .table import Table

END_OPTIONS = ("source_column", "target_column")
KINDS = frozenset(("type", "kind", "label", "class", "table"))  # of a node, as in source_type
DESCRIBING = headings.TRAITS | headings.FILLERS | {"name", "type", "group", "x"}
# ACTED_IN, Cytoscape's pp, an arrow, [:KNOWS], has_part or worksAt
TYPE_NAME = re.compile(
    r"[A-Z]{2,}(?:_[A-Z]{2,})+|pp|pd|<?[-=]+>?|\[:.*\]|(?:has|is)[A-Z_ -].*|[a-z]+(?:Of|In|To|By|With|At|On)"
    r"|(?i:.{,100}[-_ ](?:of|in|to|by|with|at|on)|knows|likes|follows|cites|binds|activates|inhibits)"
)
IDS = headings.KEYS - {"name"}
MOST_FREE = 12  # columns, of which pairs are offered
Ends = tuple[list[Column], list[Column]]  # Several columns make a composite id.


def find_ends(table: Table, options: FileOptions) -> Ends:
    tails, heads = (table.chosen(options, name) for name in END_OPTIONS)
    marked = [list(map(table.column, admin.columns_of(table, type))) for type in ("start_id", "end_id")]
    if not (tails or heads) and all(marked):
        return marked[0], marked[1]
    free = free_columns(table, options)
    if not (tails or heads):
        tail, head = _named(table, free) or _only_two(table, free)
        _ask_if_of_several_kinds(table, tail, head)
        return [tail], [head]
    if not (tails and heads):
        side, given = (1, tails) if tails else (0, heads)
        named = [table.columns[(pair.tail, pair.head)[side]] for pair in end_pairs(table.header)[:1]]
        others = [one for one in named if one not in given] or [one for one in free if one not in given]
        if len(others := others[:1] if not table.is_named else others) != 1:
            answers = [{END_OPTIONS[side]: table.reference(column)} for column in others]
            raise table.question(Notice("which_other_end"), answers)
        tails, heads = tails or others, heads or others
    if tails == heads:
        raise table.source.error(None, Notice("ends_are_one_column"))
    return tails, heads


def free_columns(table: Table, options: FileOptions) -> list[Column]:
    """Those that are not plainly something else."""
    taken = table.chosen(options, "weight_column") + table.chosen(options, "type_column")
    columns = [one for one in table.columns if (one.values or one.index < 2) and one not in taken]
    columns = [column for column in columns if not numbers_rows(table, column)]
    about_edges = headings.MEASURES | headings.TIMES | {"kind"}
    free = [one for one in columns if not (has_word(one.name, about_edges) or headings.is_type(one.name))]
    return free if len(free) > 1 else columns


def numbers_rows(table: Table, column: Column) -> bool:
    """R and pandas put row numbers first, with no name."""
    if column.index > 1 or table.width < 3 or not column.all_match(WHOLE):
        return False
    if table.header:
        return headings.plain(column.name) in ("", "unnamed0")
    return not column.index and table.opening[-1].startswith('"1"') and table.opening[-1].count('"') == 2


def _named(table: Table, free: list[Column]) -> tuple[Column, Column] | None:
    named = [(pair, table.columns[pair.tail], table.columns[pair.head]) for pair in end_pairs(table.header)]
    if not (named and table.is_named):
        return None
    offers = [(tail, head) for pair, tail, head in named if pair.firmness < Firmness.LOOSE]
    are_periods = [pair.role in ("from", "start") and tail.may_be_times for pair, tail, _ in named]
    fit = [one for one, is_period in zip(named, are_periods, strict=True) if not is_period]
    if not fit:
        raise which_ends(table, free, offers)
    (best, tail, head), *rivals = fit
    others = [column for column in free if column not in (tail, head)]
    # Of source_id and source_name, the id is the end.
    rivals = [one for one in rivals if one[0].role != best.role or one[0][:2] == best[:2]]
    keys = [one for one in others if has_word(one.name, IDS) and words(one.name) != ("id",)]
    is_sure = all(rival.firmness > best.firmness for rival, _, _ in rivals)
    if best.firmness == Firmness.LOOSE:
        is_sure = _are_of_the_edge(others, most=1)
    elif best.firmness == Firmness.OF_NODES or "name" in words(tail.name):  # Ids elsewhere may be the true ends.
        is_sure &= len(keys) < 2 and not any(rival.role == "start" for rival, _, _ in rivals)
    if not is_sure or (best.firmness > Firmness.PLAIN and (tail.has_fractions or head.has_fractions)):
        raise which_ends(table, free, offers)
    is_triple = best.role == "tail" and head.index < tail.index  # There the head is the subject.
    return (head, tail) if is_triple else (tail, head)


def _only_two(table: Table, free: list[Column]) -> tuple[Column, Column]:
    """The first two, if the others are no more than figures."""
    if len(free) < 2:
        raise table.source.error(table.header_line, Notice("one_column"))
    tail, head, *others = free
    if table.is_named and (admin.columns_of(table, "id") or _describes(tail, head)):
        is_of_nodes = tail.is_unique or _describes(head, tail)
        raise which_ends(table, free, problem=Notice("table_of_nodes") if is_of_nodes else None)
    if not table.is_named and others and not others[0].is_numeric and _is_type(table, head, tail, others[0]):
        head, others[0] = others[0], head
    unsettled = [one for one in others if table.is_named or not _is_type(table, one, tail, head)]
    is_timed = others and not tail.shares_values(head) and head.shares_values(others[0]) and others[0].all_match(WHOLE)
    is_long, names_nodes = len(table.top) > 2, has_word(f"{tail.name} {head.name}", headings.AGENTS | headings.THINGS)
    are_apart = is_long and table.is_named and not (names_nodes or tail.shares_values(head))  # as a row's traits are
    is_a_register = others or (is_long and tail.is_unique and head.is_unique)
    are_copies = is_long and tail.values == head.values
    is_mixed = is_a_register and (are_apart or head.is_numeric != tail.is_numeric)
    are_ruled_out = is_mixed or is_timed or tail.has_fractions or head.has_fractions
    if are_ruled_out or are_copies or not _are_of_the_edge(unsettled, most=1 if table.is_named else len(others)):
        raise which_ends(table, free)
    return tail, head


def _are_of_the_edge(columns: Sequence[Column], most: int) -> bool:
    are_figures = (one.is_numeric or one.is_binary or one.all_match(DATE) for one in columns)
    return len(columns) <= most and all(are_figures) and not any(has_word(one.name, headings.NODES) for one in columns)


def _describes(key: Column, other: Column) -> bool:
    """As a name or a class describes the node that has this key, where `parent` would refer to another."""
    is_bare_key = IDS.issuperset(words(key.name) or [""])
    refers = has_word(other.name, IDS | headings.AGENTS | headings.ROLE_WORDS)
    return DESCRIBING.issuperset(words(other.name) or [""]) or (is_bare_key and not refers)


def _is_type(table: Table, column: Column, tail: Column, head: Column) -> bool:
    """In triples with no header: it is spelled as types are, or has none of the nodes that the others share."""
    if column.is_numeric or column.shares_values(tail) or column.shares_values(head):
        return False
    return table.source.suffix == ".sif" or column.all_match(TYPE_NAME) or tail.shares_values(head)


def _ask_if_of_several_kinds(table: Table, tail: Column, head: Column) -> None:
    """Beside source_type and target_type, user 1 and shop 1 are two nodes."""
    kinds = [
        next((one for one in table.columns if has_word(one.name, KINDS) and words(one.name)[:1] == role), None)
        for role in (words(tail.name)[:1], words(head.name)[:1])
    ]
    if not (kinds[0] and kinds[1]) or kinds[0] == kinds[1] or {tail, head} & set(kinds):
        return
    ends, seen = ((kinds[0], tail), (kinds[1], head)), dict[str, str]()
    for _, fields in table.full_rows():
        for kind, key in ((fields[of_kind.index], fields[of_key.index]) for of_kind, of_key in ends):
            if seen.setdefault(key, kind) != kind:
                answers = [[table.reference(*end) for end in ends], [table.reference(tail), table.reference(head)]]
                problem = Notice("ids_of_several_kinds", id=key[:40], kinds=[seen[key], kind])
                raise table.question(problem, [dict(zip(END_OPTIONS, one, strict=True)) for one in answers])


def which_ends(
    table: Table, free: list[Column], named: Iterable[tuple[Column, Column]] = (), problem: Notice | None = None
) -> Question:
    """It offers first the pairs that share values, as true ends tend to, and of those the most varied."""

    def promise(pair: tuple[Column, Column]) -> tuple[object, ...]:
        tail, head = pair
        variety = len({*tail.values, *head.values}) * (tail.shares_values(head) and tail.values != head.values)
        keys = sum(has_word(one.name, headings.NODES) for one in pair)
        return words(tail.name) != ("id",), variety, tail.is_numeric == head.is_numeric, keys

    others = sorted(combinations(free[:MOST_FREE], 2), key=promise, reverse=True)
    pairs = dict.fromkeys([*islice(named, 2), *others])
    answers = [dict(zip(END_OPTIONS, map(table.reference, pair), strict=True)) for pair in pairs]
    columns = listing(table.header) if table.header else f"its {table.width} columns"
    return table.question(problem or Notice("which_ends", columns=columns), answers)
