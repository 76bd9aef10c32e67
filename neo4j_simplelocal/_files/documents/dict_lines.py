"""NetworkX's edge lists and multiline adjacency lists, whose lines end in a dict: `ada bo {'weight': 2}`.

NetworkX's own readers fail on what it writes for a NumPy number or a date, and name no line.
"""

import ast
import re
import warnings
from collections.abc import Iterator
from itertools import islice

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..text import STRAY, Source
from . import attributes
from .attributes import Element, Format

DICT = re.compile(r"""([ \t,;|])"?(\{(?:\s*\}|\s*['"].*\}))"?$""")
DEGREE = re.compile(r"(.*[^ \t,;|])[ \t,;|]++(\d{1,9})")


def _lines(source: Source) -> Iterator[tuple[int, str, list[str], str]]:
    """Each with its number, the nodes before its dict, and that dict."""
    for number, line in enumerate((line.strip(STRAY) for line in source.lines()), 1):
        if match := DICT.search(line) if line.endswith(("}", '}"')) else None:
            before = line[: match.start()]
            nodes = re.findall(r"\([^()]*\)|\S+", before) if match[1] == " " else before.split(match[1])
            yield number, line, [node.strip(STRAY + '"') for node in nodes], match[2]
        elif line and line[0] not in "#%":
            yield number, line, [], ""


def fits(source: Source, options: FileOptions) -> bool:
    """With a header or more columns, the file is a table."""
    if options.source_column or options.target_column or options.layout or options.header == "yes":
        return False
    top = list(islice(_lines(source), 100))
    is_multiline = bool(top and DEGREE.fullmatch(top[0][1])) and any(len(nodes) == 1 for _, _, nodes, _ in top)
    return is_multiline or (bool(top) and len(top[0][2]) == 2)


def read(source: Source, options: FileOptions) -> Reading:
    return attributes.read(source, options, Format("a list of NetworkX's"), _elements(source))


def _elements(source: Source) -> Iterator[Element]:
    node: list[str] = []  # in an adjacency list, the one whose neighbours follow
    for number, line, nodes, values in _lines(source):
        if not values and (degree := DEGREE.fullmatch(line)) and (node or number == next(_lines(source))[0]):
            node = [degree[1]]
            yield number, degree[1], None, {}
            continue
        try:
            tail, head = [*node, " ".join(nodes)] if node else nodes
            with warnings.catch_warnings(action="ignore"):  # of odd escapes. The text is parsed, and never run.
                tree = ast.parse(values, mode="eval").body
            pairs = zip(tree.keys, tree.values, strict=True) if isinstance(tree, ast.Dict) else ()
            yield number, tail, head, attributes.as_texts({_value(name): _value(one) for name, one in pairs if name})
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise source.error(number, Notice("not_two_nodes_and_dict")) from None


def _value(node: ast.expr) -> object:
    if isinstance(node, ast.Call) and len(node.args) == 1:  # np.float64(2.0)
        node = node.args[0]
    return node.value if isinstance(node, ast.Constant) else ast.unparse(node)
