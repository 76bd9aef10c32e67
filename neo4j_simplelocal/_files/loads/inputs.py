"""The files of a load as the command line names them, which is as neo4j-admin does: `Person=header.csv,part-*.csv`."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._options import LoadOptions
from ..formats import as_table
from ..rows import IsHeader
from ..tables.table import Table
from ..text import Source

TITLE_ROWS = 10  # A header is looked for among so many.


class Input(NamedTuple):
    name: str  # the labels or the type that stand before `=`; else empty
    paths: list[str]  # Only the first needs a header.


def inputs_of(arguments: Iterable[str]) -> list[Input]:
    """A file that is there is taken by its name, whatever marks that has."""
    inputs = []
    for argument in arguments:
        name, equals, rest = argument.partition("=")
        if not equals or _is_there(argument) or "/" in name:
            name, rest = "", argument
        if "," in rest and not _is_there(rest):
            inputs.append(Input(name, [path for part in rest.split(",") for path in _matching(part)]))
        else:
            inputs += [Input(name, [path]) for path in _matching(rest)]
    return inputs


def _is_there(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:  # A list of many files is too long for a name.
        return False


def _matching(pattern: str) -> list[str]:
    """The shell expands nothing after `=` or a comma."""
    if _is_there(pattern):
        return [pattern]
    return sorted(glob.glob(os.path.expanduser(pattern))) or [pattern]  # noqa: PTH111, PTH207


def tables_of(input: Input, options: LoadOptions, is_header: IsHeader, opened: ExitStack) -> Iterator[Table]:
    """They can be read until `opened` is closed. All have the delimiter of the first."""
    for path in input.paths:
        table = opened.enter_context(as_table(Source(path, options.encoding, options.quote), options, is_header))
        options = replace(options, delimiter=table.delimiter or options.delimiter)
        yield table


def under_header(tables: list[Table], row: int | None) -> list[Table]:
    """Each with the header that the first has in this row, or with none. Parquet has its own."""
    first, *others = tables
    if not first.types and row is not None:
        first = first.without_top(row).headed(drop_repeats=True)
    return [first, *(table if table.types or not first.header else _with(first.header, table) for table in others)]


def _with(header: list[str], table: Table) -> Table:
    body = table.without_top(1) if table.top[:1] == [header] else table
    return replace(body, header=header)
