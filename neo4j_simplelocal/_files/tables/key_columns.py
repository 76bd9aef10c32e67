"""Which columns could hold the keys of nodes, and whether a table is one of nodes, given in place of the edges."""

from __future__ import annotations

import re
from itertools import filterfalse, islice

from ..._options import FileOptions
from .. import admin, headings
from ..reading import is_unweighted
from .cells import WHOLE, Column
from .pairs import TEXT, Pair
from .table import Table
from .triples import holds_types

ROW_NUMBER_NAMES = ("", "unnamed0", "x", "1", "index", "row", "rowid", "rownames", "id", "edgeid", "no", "nr", "n")
RELATIONSHIP_PROPERTY = re.compile(r"(?:r|rel|e|edge)\d?\.\w+")
QUOTED_ROW_NUMBER = re.compile(r'"1"[ \t,;]\d+[ \t,;]')
DESCRIBING = headings.TRAITS | headings.FILLERS | {"name", "type", "group", "x"}
REFERRING = (headings.KEYS - {"name"}) | headings.AGENTS
MOST_FREE = 30  # They are compared with each other, in pairs.


def free_columns(table: Table, options: FileOptions) -> list[Column]:
    """Those that are not plainly something else."""
    weight = None if is_unweighted(options) else table.chosen(options, "weight_column")
    taken, columns = (weight, table.chosen(options, "type_column")), table.columns
    first_named = [column for column in columns if column.name][:2]  # An end that is empty must be reported.
    filled = [column for column in columns if (column.values or column in first_named) and column not in taken]
    free = [column for column in filled if not numbers_rows(table, column)]
    keys = list(islice(filterfalse(_is_about_the_edge, free), MOST_FREE))
    if len(keys) > 2 and holds_types(*keys[:3]):
        return [keys[0], keys[2]]
    return keys if len(keys) > 1 else free[:MOST_FREE] if len(free) > 1 else columns[:2]


def _is_about_the_edge(column: Column) -> bool:
    name = column.name
    is_measure = column.is_numeric and (headings.has_word(name, headings.MEASURES) or name.lower() == "w")
    is_period = headings.plain(name) in ("start", "end", "from", "to") and column.may_be_times
    is_time = column.is_dates or is_period or headings.has_word(name, headings.TIMES)
    is_flag = column.is_binary and column.index > (2 if column.is_numeric else 1)
    return is_measure or is_time or is_flag or headings.is_type(name) or bool(RELATIONSHIP_PROPERTY.fullmatch(name))


def numbers_rows(table: Table, column: Column) -> bool:
    """R and pandas put row numbers first, with no name. After a sort or a filter they are out of order."""
    if column.index > 1 or table.width < 3 or not column.all_match(WHOLE):
        return False
    name, after = headings.plain(column.name), table.columns[column.index + 1 :][:2]
    if table.header and name in ("", "unnamed0"):
        return True
    if not column.counts_rows or (len(after) == 2 and Pair(table, after[0], after[1]).sharing == TEXT):
        return column.counts_rows
    if not table.is_named:  # R quotes them, unlike other numbers.
        return column.index == 0 and bool(QUOTED_ROW_NUMBER.match(table.first_line))
    # In `id,parent` the next column holds the same keys.
    return name in ROW_NUMBER_NAMES and (
        not any(map(column.shares_values, after)) or bool(headings.end_pairs(table.header))
    )


def is_table_of_nodes(table: Table) -> bool:
    """Whether each row has its own key, and the next column describes it and refers to no other."""
    named = [column for column in table.columns if column.name and column.values]
    if len(named) < 2 or not table.is_named or admin.columns_of(table, "id"):
        return len(named) > 1 and table.is_named
    key, other = sorted(named[:2], key=lambda column: headings.plain(column.name) != "id")
    if not key.is_unique or key.name == other.name:
        return False
    variables = {match[1] if (match := headings.PROPERTY.fullmatch(one.name)) else None for one in named}
    if None not in variables:
        return len(variables) == 1  # n.name, n.age
    words, its = headings.words(key.name), headings.words(other.name)
    is_only_key = bool(words) and (headings.KEYS | {"label"}).issuperset(words)
    if DESCRIBING.issuperset(its) or (its[:-1] == words[:-1] != [] and words[-1] in headings.KEYS):  # user_id, user_age
        return is_only_key or headings.has_word(key.name, headings.KEYS) or not headings.TRAITS.isdisjoint(its)
    is_class = other.is_binary and other.rows > 4
    return is_only_key and REFERRING.isdisjoint(its) and (is_class or not key.shares_values(other))
