"""What was asked, where and when: the part of a page that says what it is evidence of."""

from __future__ import annotations

import datetime
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from .._community import NodeRef, Origin, refs_of
from .._notices import listing
from .._values import as_json_text
from .._version import __version__
from . import text
from .names import Names
from .text import isolated

MOST_SEEDS = 200


def named_in(origin: Origin) -> dict[str, list[NodeRef]]:
    """The nodes in its options."""
    settings, ids = dict(origin.settings), {"keep": origin.keep_element_ids, "exclude": origin.exclude_element_ids}
    return {option: refs_of(settings[option], ids[option], origin.key_property) for option in ids if option in settings}


def seeds_line(seeds: Sequence[str]) -> str:
    return listing(seeds, MOST_SEEDS, isolated)


def circumstances(
    origins: Sequence[Origin], names: Names, whereabouts: str, graph_options: Mapping[str, Any]
) -> dict[str, str]:
    """Lines of text by their headings. If results of several questions are shown together, it has each question."""

    def each(lines: Iterable[str]) -> str:
        return "; or ".join(dict.fromkeys(lines))

    def options(origin: Origin) -> str:
        nodes = {option: list(map(names.of, refs)) for option, refs in named_in(origin).items()}
        return _options(dict(origin.settings) | nodes)

    moments = [origin.found_at for origin in origins if origin.found_at is not None]
    return {
        "Options": each(map(options, origins)),
        "Graph": isolated(whereabouts),
        "Graph options": each(_options(origin.graph_settings or graph_options) for origin in origins),
        "Found": _moment(min(moments)) if moments else "",
        "Page made": f"{_moment(time.time())}, by neo4j-simplelocal {__version__}. Names and ties are of that time.",
    }


def as_html(record: Mapping[str, str]) -> str:
    return "".join(f"<dt>{heading}</dt><dd>{text.as_html(line)}</dd>" for heading, line in record.items() if line)


def _options(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {_value(value)}" for name, value in options.items())


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return isolated(str(value) if isinstance(value, str | PurePath) else as_json_text(value))


def _moment(seconds: float) -> str:
    return f"{datetime.datetime.fromtimestamp(seconds, datetime.UTC):%Y-%m-%d %H:%M:%S} UTC"
