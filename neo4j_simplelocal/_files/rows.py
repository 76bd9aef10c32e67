"""Delimited text as numbered rows of trimmed fields, without blank rows and comments."""

import importlib.util
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import clevercsv

from .._errors import SimpleLocalError
from .._notices import Notice
from .text import LINE_LIMIT, STRAY, Source

Row = tuple[int, list[str]]

SAMPLE_LINES, SAMPLE_WIDTH = 60, 2000
WHITESPACE = " "
NAMES = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": WHITESPACE}
DECLARED = re.compile(r'"?sep=(.)"?\n?', re.IGNORECASE)  # Excel's way to name the delimiter
REMARK = re.compile(r"[#%](?:[\s#%]|$)")  # In `#neo4j,#python` the marks are part of the keys.
# The csv module's parser, loaded again: its limit on a field is a setting, and the program's own must stay.
_spec: Any = importlib.util.find_spec("_csv")
csv: Any = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(csv)
csv.field_size_limit(LINE_LIMIT)


def find_delimiter(source: Source, given: str | None) -> str:
    if given is not None:
        delimiter = NAMES.get(given.lower(), "\t" if given == "\\t" else given)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise SimpleLocalError(Notice("bad_delimiter", names=list(NAMES), given=given))
        return delimiter
    lines = (line.strip(" \n\ufeff")[:SAMPLE_WIDTH] for line in source.lines())
    sample = list(islice((line for line in lines if line and not REMARK.match(line)), SAMPLE_LINES))
    if sample and (declared := DECLARED.fullmatch(sample[0])):
        return declared[1]
    marks = ["\t"] if all("\t" in line for line in sample[-3:]) else list("\t;|,")  # No field has a tab.
    dialect = clevercsv.Detector().detect("\n".join(sample), marks) if sample else None
    if not (dialect and dialect.delimiter) and any(" " in line and "\u00a0" in line for line in sample):
        source.guess(Notice("no_break_space"))
    return (dialect and dialect.delimiter) or WHITESPACE


def delimited(source: Source, delimiter: str) -> Iterator[Row]:
    """Below the first row, a line that has the delimiter is a row, whatever it begins with."""
    first = last = 0  # the lines on which the current row and the one before it began
    spaces = STRAY if delimiter == WHITESPACE else STRAY.replace(delimiter, "")
    after_quotes = re.compile(f'((?:^|{re.escape(delimiter)}) *+"(?:[^"]|"")*+(?:"|$))(?: ++)?')

    def is_comment(line: str) -> bool:
        if delimiter == WHITESPACE:
            return bool(REMARK.match(line)) or not (last or f" {line[0]}" in line)
        return delimiter not in line or bool(REMARK.match(line) and not last)

    def content() -> Iterator[str]:
        nonlocal first
        for number, line in enumerate(source.lines(), 1):
            opening = '"' if first else ""  # The line is the rest of a quoted field.
            if not first:
                line = line.lstrip(spaces)
                if not line or (line[0] in "#%" and is_comment(line)) or (number == 1 and DECLARED.fullmatch(line)):
                    continue
                first = number
            if delimiter == WHITESPACE:
                line = line.replace("\t", " ").rstrip(STRAY)
            elif '" ' in line and source.quote == '"':  # The csv module forgives only spaces before a field.
                line = after_quotes.sub(r"\1", opening + line).removeprefix(opening)
            yield line

    reader = csv.reader(content(), delimiter=delimiter, quotechar=source.quote, skipinitialspace=True, strict=True)
    try:
        for fields in reader:
            if fields := trimmed(fields):
                yield first, fields
                last = first
            first = 0
    except csv.Error as error:
        raise source.error(first, Notice("unreadable_row", problem=str(error))) from None


def trimmed(fields: list[str]) -> list[str]:
    fields = [field.strip(STRAY) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields
