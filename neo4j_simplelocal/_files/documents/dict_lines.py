"""NetworkX's edge lists and multiline adjacency lists, whose lines end in a dict: `ada bo {'weight': 2}`.

NetworkX's own readers fail on what it writes for a NumPy number or a date, and name no line.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import dropwhile, islice, pairwise

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..rows import WHITESPACE, named_delimiter
from ..text import STRAY, Source
from . import attributes
from .attributes import Element, Format

DICT = re.compile(r"""([ \t,;|])"?(\{(?:\s*\}|\s*['"].*\}))"?$""")
DEGREE = re.compile(r"(.*[^ \t,;|])[ \t,;|]++(\d{1,9})")
TITLE_LINES = 4
TUPLE_OR_WORD = re.compile(r"\([^()]*\)|\S+")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(source.lines(), 1):
        line = line.strip(STRAY)
        if line and not (line[0] in "#%" and not _split(line)):
            yield number, line


def _top(source: Source) -> list[str]:
    return [line for _, line in islice(_lines(source), 100)]


def _split(line: str) -> tuple[str, str, str] | None:
    """What stands before the dict, the delimiter, and the dict."""
    match = DICT.search(line) if line.endswith(("}", '}"')) else None
    return match and (line[: match.start()], match[1], match[2])


def fits(source: Source, options: FileOptions) -> bool:
    if options.source_column or options.target_column or options.layout or options.header == "yes":
        return False
    top = _top(source)
    if top and (first := _split(top[0])):
        return len(_ends(first[0], _delimiter(options, first[1]))) >= 2 and not _has_more_columns(first)
    return _is_multiline(top) or _has_title(top)


def _has_title(top: list[str]) -> bool:
    """Or a header. With another delimiter than a space, the file is read as a table."""
    body = list(dropwhile(lambda parts: parts is None, map(_split, top)))
    is_spaced = all(parts and parts[1] == WHITESPACE and len(_ends(parts[0], WHITESPACE)) == 2 for parts in body)
    return bool(body) and len(top) - len(body) <= TITLE_LINES and is_spaced


def _has_more_columns(parts: tuple[str, str, str]) -> bool:
    return parts[1] != WHITESPACE and parts[0].count(parts[1]) > 1


def _is_multiline(top: list[str]) -> bool:
    """A node and its degree, and then a line with a dict for each neighbour."""
    for line, below in pairwise(top):
        if not (match := DEGREE.fullmatch(line)):
            return False
        if int(match[2]):
            parts = _split(below)
            return parts is not None and len(_ends(parts[0], parts[1])) == 1
    return False


def read(source: Source, options: FileOptions) -> Reading:
    if _is_multiline(_top(source)):
        return attributes.read(source, options, Format("a multiline adjacency list"), _neighbours(source))
    return attributes.read(source, options, Format("a NetworkX edge list"), _edges(source, options))


def _delimiter(options: FileOptions, found: str) -> str:
    return named_delimiter(options.delimiter) if options.delimiter else found


def _ends(text: str, delimiter: str) -> list[str]:
    if delimiter != WHITESPACE:
        return [end.strip(STRAY + '"') for end in text.split(delimiter)]
    return TUPLE_OR_WORD.findall(text)


def _edges(source: Source, options: FileOptions) -> Iterator[Element]:
    delimiter = ""
    for number, line in _lines(source):
        parts = _split(line)
        if not (parts or delimiter):
            source.guess(Notice("dictless_title", line=number))
            continue
        before, found, values = parts or (line, delimiter, "{}")
        delimiter = delimiter or _delimiter(options, found)
        ends = _ends(before, delimiter)
        if len(ends) != 2:
            raise source.error(number, Notice("not_two_nodes_and_dict"))
        yield number, ends[0], ends[1], _values(source, number, values)


def _neighbours(source: Source) -> Iterator[Element]:
    lines = _lines(source)
    for number, line in lines:
        if not (match := DEGREE.fullmatch(line)):
            raise source.error(number, Notice("not_node_and_count"))
        yield number, match[1], None, {}
        for _ in range(int(match[2])):
            number, line = next(lines, (number, ""))
            if not (parts := _split(line)):
                raise source.error(number, Notice("neighbour_missing", node=match[1][:40]))
            yield number, match[1], parts[0], _values(source, number, parts[2])


def _values(source: Source, line: int, text: str) -> dict[str, str]:
    try:
        return _parsed(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise source.error(line, Notice("not_a_dict", text=text[:40])) from None


@lru_cache(maxsize=64)
def _parsed(text: str) -> dict[str, str]:
    """The text is parsed, and never run."""
    with warnings.catch_warnings(action="ignore"):  # of odd escapes
        tree = ast.parse(text, mode="eval").body
    if not isinstance(tree, ast.Dict):
        raise ValueError(text)
    pairs = zip(tree.keys, tree.values, strict=True)
    return attributes.as_texts({_value(name): _value(value) for name, value in pairs if name})


def _value(node: ast.expr) -> object:
    if isinstance(node, ast.Call) and len(node.args) == 1:  # np.float64(2.0)
        node = node.args[0]
    return node.value if isinstance(node, ast.Constant) else ast.unparse(node)
