"""Which rows of a table are its edges, and which columns are their ends and their weight."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import listing, suggestion
from .rows import Row
from .text import Source
from .weights import is_unweighted

SUFFIX = "(?:node|vertex|account|user)?(?:id|name|key)?"
NOUN = "(?:node|vertex|id|person|user|account|name|character)"
ENDS = (
    re.compile(f"(?:source|src|from|start|origin|sender|tail){SUFFIX}|{NOUN}(?:1|a|from)"),
    re.compile(f"(?:target|tgt|dst|dest|destination|to|end|receiver|recipient|head){SUFFIX}|{NOUN}(?:2|b|to)"),
)
WEIGHT = re.compile("(?:edge)?weights?(?:double|float|int|long)?|value|strength|w")
NUMBER = re.compile(r"[-+]?(?:\d[\d.,' \u00a0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
END_OPTIONS = ("source_column", "target_column")


@dataclass(frozen=True)
class Layout:
    first_line: int
    header: list[str] | None
    ends: tuple[int, int]
    weight: int | None
    width: int


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _column(names: Sequence[str], given: str | None, usual: re.Pattern[str]) -> int | None:
    """Of several usual names, `source` and `target` are the surest."""
    plain = [_plain(name) for name in names]
    if given is not None and not given.isdecimal():
        return next((i for i, name in enumerate(plain) if name == _plain(given)), None)
    found = [i for i, name in enumerate(plain) if usual.fullmatch(name)]
    return min(found, key=lambda i: (plain[i] not in ("source", "target", "weight", "from", "to"), i), default=None)


def is_header(options: Mapping[str, Any], fields: list[str]) -> bool:
    found = (_column(fields, options[name], usual) for name, usual in zip(END_OPTIONS, ENDS, strict=True))
    return options["header"] != "no" and None not in found


def layout(source: Source, sample: list[Row], options: Mapping[str, Any]) -> Layout:
    start, header = _start(source, sample, options)
    body = [fields for _, fields in sample[start + (header is not None) :]]
    if not body:
        raise source.error(None, "it has no edges. Each row needs a source and a target.")
    if start:
        source.note(f"skipped what stands above line {sample[start][0]} as a title")
    widths = [len(fields) for fields in body]
    width = len(header) if header else max(widths[:20], key=widths.count)

    def find(option: str, usual: re.Pattern[str]) -> int | None:
        given = options[option]
        if given is not None and given.isdecimal() and given not in (header or ()):
            if not 1 <= int(given[:9]) <= max(width, 2):
                raise source.error(None, f"`{option}` is {given}, but the columns are 1 to {width}.")
            return int(given) - 1
        column = header.index(given) if header and given in header else _column(header or (), given, usual)
        if given is not None and column is None:
            raise source.error(
                None, f"no column is called {given!r}.{suggestion(given, header or ())} Check `{option}`."
            )
        return column

    tail, head = (find(option, usual) for option, usual in zip(END_OPTIONS, ENDS, strict=True))
    if tail is None or head is None:
        if header and (width > 3 or not header[0] or (tail, head) not in ((None, None), (0, None), (None, 1))):
            raise source.error(
                sample[start][0], f"which of {listing(header)} are the ends? Give `source_column` and `target_column`."
            )
        tail, head = tail or 0, 1 if head is None else head
    if tail == head:
        raise source.error(None, "`source_column` and `target_column` are the same column.")
    others = [i for i in range(width) if i not in (tail, head) and (not header or header[i])]
    unweighted = is_unweighted(options)
    weight = None if unweighted else find("weight_column", WEIGHT)
    if weight is None and not unweighted and others:
        numeric = [i for i in others if _mostly_numbers([fields[i] for fields in body if len(fields) > i])]
        if header:
            source.note(
                f"ignored {listing([header[i] for i in others])}; to use one as the weight, give `weight_column`"
            )
        elif numeric and len(others) > 1:
            raise source.error(
                sample[start][0], f"there are {width} columns and no header. Give `weight_column`: a number, or none."
            )
        elif numeric:
            weight = numeric[0]

    def called(column: int) -> str:
        return repr(header[column]) if header and column < len(header) else f"column {column + 1}"

    weighted = "no weight" if weight is None else f"the weight in {called(weight)}"
    source.note(f"{'' if header else 'no header; '}edges from {called(tail)} to {called(head)}, with {weighted}")
    return Layout(sample[start][0] + (header is not None), header, (tail, head), weight, max(width, 2))


def _start(source: Source, sample: list[Row], options: Mapping[str, Any]) -> tuple[int, list[str] | None]:
    """Where in the sample the table starts, and its header if it has one."""
    table = [fields for _, fields in sample]
    if options["header"] == "no" or not table:
        return 0, None
    for i, fields in enumerate(table[:30]):
        # Further down, `from,to` under rows like it is data or a repeated header, and those rows are no title.
        if is_header(options, fields) and (i < 2 or sum(len(above) == len(fields) for above in table[:i]) < 4):
            return i, fields
    start = next((i for i, fields in enumerate(table[:10]) if sum(map(bool, fields)) > 1), 0)
    wordy = next((i for i, fields in enumerate(table[start:], start) if any(map(NUMBER.fullmatch, fields))), 0)
    body = table[wordy:]
    columns = [[fields[i] for fields in body if len(fields) > i] for i in range(len(body[0]))]
    numeric = [i for i, column in enumerate(columns) if len(column) == len(body) and all(map(NUMBER.fullmatch, column))]
    if wordy == start + 1 and numeric and len(table[start]) > numeric[0]:  # words above a column of numbers
        if numeric[0] < 2 and len(body) < 3 and options["header"] is None:
            raise source.error(sample[start][0], "this could be a header or an edge. Give `header` as yes or no.")
        if numeric[:2] == [0, 1] and len(table[start]) != len(body[0]):
            return wordy, None
        source.guess(f"line {sample[start][0]} was taken for a header. If it is an edge, give `header` as no.")
        return start, table[start]
    named = any(options[name] and not options[name].isdecimal() for name in END_OPTIONS)
    if options["header"] == "yes" or named:
        return start, table[start]
    if start:
        source.guess(f"line {sample[0][0]} has one field, and was taken for a title. If it is an edge, mend it.")
    return start, None


def _mostly_numbers(values: list[str]) -> bool:
    return 2 * sum(bool(NUMBER.fullmatch(value)) for value in values) >= max(len(values), 1)
