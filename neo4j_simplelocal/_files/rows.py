"""Delimited text as numbered rows of trimmed fields, without blank rows and comments."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

from .._errors import SimpleLocalError
from .._notices import Notice
from .questions import Question
from .text import LINE_LIMIT, STRAY, Source

Row = tuple[int, list[str]]
IsHeader = Callable[[list[str]], bool]

SAMPLE = 200
WHITESPACE = " "
NAMES = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": WHITESPACE}
DECIMAL_COMMA = re.compile(r"(?<![^\s;|])[-+]?[\d.]+,\d+(?:[eE][-+]?\d+)?(?![^\s;|])")


def _own_csv() -> Any:
    """The csv module's parser, loaded again: its limit on a field is a setting, and the program's own must stay."""
    spec: Any = importlib.util.find_spec("_csv")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(LINE_LIMIT)
    return module


csv = _own_csv()


def delimited(source: Source, delimiter: str, lines: Iterable[str] | None = None) -> Iterator[Row]:
    """`lines` stands in for the file's own while a delimiter is only being tried; a broken quote then ends it."""
    first = 0  # the line on which the current row began

    def content() -> Iterator[str]:
        nonlocal first
        may_be_comment = True
        for number, line in enumerate(source.lines() if lines is None else lines, 1):
            in_quotes = bool(first)  # The line is the rest of a quoted field.
            if not in_quotes:
                line = line.lstrip(STRAY.replace(delimiter, "") if delimiter != WHITESPACE else STRAY)
                if not line or (number == 1 and _declared(line)):
                    continue
                if line[0] in "#%" and _is_comment(line, delimiter, may_be_comment):
                    continue
                first, may_be_comment = number, source.has_comments_among_rows
            if delimiter == WHITESPACE:
                line = line.replace("\t", " ").rstrip(STRAY)
            elif '" ' in line and source.quote == '"':
                line = _tightened('"' + line, delimiter)[1:] if in_quotes else _tightened(line, delimiter)
            yield line

    try:
        for fields in csv.reader(
            content(), delimiter=delimiter, quotechar=source.quote, skipinitialspace=True, strict=True
        ):
            if fields := trimmed(fields):
                yield first, fields
            first = 0
    except csv.Error as error:
        if lines is None:
            long = "limit" in str(error)
            problem = f"a field is longer than {LINE_LIMIT:,} characters" if long else str(error)
            raise source.error(first, Notice("unreadable_row", problem=problem)) from None


def _tightened(line: str, delimiter: str) -> str:
    """Without the spaces after quoted fields. The csv module forgives only those before one."""
    mark = re.escape(delimiter)
    return re.sub(f'((?:^|{mark}) *+"(?:[^"]|"")*+(?:"|$))(?: ++(?={mark}|$))?', r"\1", line)


def _is_comment(line: str, delimiter: str, may_be_one: bool) -> bool:
    """In `#neo4j,#python` the marks are part of the keys."""
    return delimiter == WHITESPACE or delimiter not in line or (may_be_one and line[1] in STRAY + "#%")


def _declared(line: str) -> str | None:
    """Excel's way to name the delimiter."""
    match = re.fullmatch(r'"?sep=(.)"?\n?', line, re.IGNORECASE)
    return match and match[1]


def trimmed(fields: list[str]) -> list[str]:
    fields = [field.strip(STRAY) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def named_delimiter(given: str) -> str:
    delimiter = NAMES.get(given.lower(), "\t" if given == "\\t" else given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise SimpleLocalError(Notice("bad_delimiter", names=list(NAMES), given=given))
    return delimiter


def find_delimiter(source: Source, given: str | None, is_header: IsHeader) -> str:
    if given is not None:
        return named_delimiter(given)
    content = (line for line in source.lines() if line.strip(STRAY) and not line.startswith(("# ", "% ")))
    lines = list(islice(content, SAMPLE))
    if lines and (declared := _declared(lines[0])):
        return declared
    tables = {mark: [fields for _, fields in delimited(source, mark, lines)] for mark in NAMES.values()}
    for mark, table in tables.items():
        if any(len(fields) > 1 and len(below) > 1 and is_header(fields) for fields, below in pairwise(table[:31])):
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
        problem = Notice("which_delimiter", other=other)
        name = {",": "space", ";": "semicolon", "|": "pipe"}[fitting[0]]
        raise Question(source, None, problem, [{"delimiter": "comma"}, {"delimiter": name}])
    return fitting[0]
