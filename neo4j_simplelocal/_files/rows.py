"""Delimited text as numbered rows of trimmed fields, without blank rows and comments."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from .._errors import SimpleLocalError, listing
from .text import STRAY, Source

Row = tuple[int, list[str]]
IsHeader = Callable[[list[str]], bool]

SAMPLE = 200
WHITESPACE = " "
NAMES = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": WHITESPACE}
DECIMAL_COMMA = re.compile(r"(?<![^\s;|])[-+]?[\d.]+,\d+(?:[eE][-+]?\d+)?(?![^\s;|])")


def delimited(source: Source, delimiter: str, lines: Iterable[str] | None = None) -> Iterator[Row]:
    """`lines` stands in for the file's own while a delimiter is only being tried; a broken quote then ends it."""
    first = 0  # the line on which the current row began

    def content() -> Iterator[str]:
        nonlocal first
        for number, line in enumerate(source.lines() if lines is None else lines, 1):
            if not first:  # else the line is the rest of a quoted field
                line = line.lstrip(STRAY.replace(delimiter, "") if delimiter != WHITESPACE else STRAY)
                if not line or (line[0] in "#%" and _is_comment(line, delimiter)) or (number == 1 and _declared(line)):
                    continue
                first = number
            if delimiter == WHITESPACE:
                line = line.replace("\t", " ").rstrip(STRAY)
            elif '" ' in line:  # The csv module forgives a space before a quoted field, but not one after it.
                line = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)
            yield line

    try:
        for fields in csv.reader(content(), delimiter=delimiter, skipinitialspace=True, strict=True):
            if fields := trimmed(fields):
                yield first, fields
            first = 0
    except csv.Error as error:
        if lines is None:
            long = "limit" in str(error)
            problem = f"a field is longer than {csv.field_size_limit():,} characters" if long else str(error)
            raise source.error(first, f"{problem}. Check its quotation marks, and the `delimiter`.") from None


def _is_comment(line: str, delimiter: str) -> bool:
    """In `#neo4j,#python` the marks are part of the keys."""
    return delimiter == WHITESPACE or delimiter not in line or line[1] in STRAY + "#%"


def _declared(line: str) -> str | None:
    """Excel's way to name the delimiter."""
    match = re.fullmatch(r'"?sep=(.)"?\n?', line, re.IGNORECASE)
    return match and match[1]


def trimmed(fields: list[str]) -> list[str]:
    fields = [field.strip(STRAY) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def find_delimiter(source: Source, given: str | None, is_header: IsHeader) -> str:
    if given is not None:
        delimiter = NAMES.get(given.lower(), "\t" if given == "\\t" else given)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise SimpleLocalError(
                f"`delimiter` must be one character or one of {listing(list(NAMES))}, not {given!r}."
            )
        return delimiter
    content = (line for line in source.lines() if line.strip(STRAY) and not line.startswith(("# ", "% ")))
    lines = list(islice(content, SAMPLE))
    if lines and (declared := _declared(lines[0])):
        return declared
    tables = {mark: [fields for _, fields in delimited(source, mark, lines)] for mark in NAMES.values()}
    for mark, table in tables.items():
        if any(map(is_header, table[:30])):
            return mark

    def splits(mark: str) -> float:
        """The share of rows with several fields, from the first such row on."""
        several = [len(fields) > 1 for fields in tables[mark]]
        body = several[several.index(True) :] if True in several else []
        return sum(body) / len(body) if body and (mark == WHITESPACE or 3 * len(body) >= len(several)) else 0.0

    fitting = [mark for mark in tables if splits(mark) >= 0.5] or [mark for mark in tables if splits(mark)] or [","]
    if fitting[0] == "\t" and splits("\t") < splits(WHITESPACE):  # tabs on some lines and spaces on others
        return WHITESPACE
    spaced = all(len(fields) == 3 and DECIMAL_COMMA.fullmatch(fields[2]) for fields in tables[WHITESPACE][-5:] or [[]])
    plain_commas = all("," in DECIMAL_COMMA.sub("", re.sub('"[^"]*"', "", line)) for line in lines[-20:])
    if (fitting[0] in ";|" and plain_commas) or (fitting[0] == "," and spaced):
        other = "spaces" if fitting[0] == "," else repr(fitting[0])
        raise source.error(None, f"its fields could be separated by commas or by {other}. Give the `delimiter`.")
    return fitting[0]
