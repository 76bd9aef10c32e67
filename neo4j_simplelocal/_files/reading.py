"""What every format's reader returns, once it has decided how to read its file."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .._notices import Notice
from .._options import DEFAULT_TYPE, FileOptions, LoadOptions
from .text import Source

# The line or 0, the source, the target, the weight and the type. A node that is only declared has no target.
Entry = tuple[int, str, str | None, float | None, str | None]


@dataclass(frozen=True)
class Sides:
    """The kinds of node that sources and targets are, where a file suggests that they differ."""

    names: tuple[str, str]
    evidence: str
    likely: bool = True  # else it is merely possible


@dataclass(frozen=True)
class Reading:
    entries: Callable[[], Iterator[Entry]]  # from the first, as often as it is called
    sides: Sides | None = None


def node_alone(line: int, key: str) -> Entry:
    return line, key, None, None, None


def means_no_column(given: str | None) -> bool:
    """An option that names a column takes `none`, so that no column is guessed."""
    return given is not None and given.lower() == "none"


def is_unweighted(options: FileOptions) -> bool:
    """Whether a file's options say to leave its weights out."""
    return means_no_column(options.weight_column)


def given_ends(options: FileOptions) -> tuple[str | None, str | None]:
    return options.source_column, options.target_column


def refuse_options(source: Source, options: FileOptions, kind: str, *names: str) -> None:
    """An option that cannot be followed must not seem to have been."""
    for name in names:
        if getattr(options, name):
            raise source.error(None, Notice("option_means_nothing", kind=kind, option=name))


def offer_types(source: Source, options: FileOptions, column: str) -> None:
    """By the time this is read, the rows have been loaded with no types."""
    if isinstance(options, LoadOptions) and not options.type_column:
        settings = {"type_column": column, "replace": options.relationship_type or DEFAULT_TYPE}
        source.note(Notice("type_column_offer", settings=settings))
