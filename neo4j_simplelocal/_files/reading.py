"""What every format's reader returns, once it has decided how to read its file."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .._notices import Notice
from .._options import DEFAULT_TYPE, FileOptions, LoadOptions
from .text import Source

# The line or 0, the source, the target, the weight and the type. A node that is only declared has no target.
Entry = tuple[int, str, str | None, float | None, str | None]


class Sides(NamedTuple):
    """The kinds of node that sources and targets are, where a file suggests that they differ."""

    names: tuple[str, str]
    evidence: str


class Reading(NamedTuple):
    entries: Callable[[], Iterator[Entry]]  # from the first, as often as it is called
    sides: Sides | None = None


def node_alone(line: int, key: str) -> Entry:
    return line, key, None, None, None


def means_no_column(given: str | None) -> bool:
    """An option that names a column takes `none`, so that no column is guessed."""
    return given is not None and given.lower() == "none"


def refuse_options(source: Source, options: FileOptions, kind: str, *names: str) -> None:
    """An option that cannot be followed must not seem to have been."""
    for name in names:
        if getattr(options, name) and not means_no_column(getattr(options, name)):
            raise source.error(None, Notice("option_means_nothing", kind=kind, option=name))


def offer_types(source: Source, options: FileOptions, column: str) -> None:
    """By the time this is read, the rows have been loaded with no types."""
    if isinstance(options, LoadOptions) and not options.type_column:
        settings = {"type_column": column, "replace": options.relationship_type or DEFAULT_TYPE}
        source.note(Notice("type_column_offer", settings=settings))


def of_cells(cells: list[Entry], options: FileOptions, nodes: Iterable[str] = (), one_mode: bool = True) -> Reading:
    """Of a matrix or an adjacency list. If every cell has its mirror image, the two are one edge."""
    counts = Counter(cell[1:4] for cell in cells)
    is_mirrored = all(counts[str(head), tail, weight] == count for (tail, head, weight), count in counts.items())
    if one_mode and is_mirrored and options.two_mode != "yes":
        firsts = {frozenset(cell[1:3]): cell[1] for cell in reversed(cells)}
        cells = [cell for cell in cells if firsts[frozenset(cell[1:3])] == cell[1]]
    if means_no_column(options.weight_column):
        cells = [(line, tail, head, None, kind) for line, tail, head, _, kind in cells]
    entries = [*(node_alone(0, node) for node in nodes), *cells]
    sides = None if one_mode and options.two_mode != "yes" else Sides(("row", "column"), "its rows and columns differ")
    return Reading(lambda: iter(entries), sides)
