"""What was asked, where and when: the part of a page that says what it is evidence of."""

from __future__ import annotations

import datetime
import time
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import PurePath
from typing import Any

from .._community import origin_of
from .._values import as_json_text
from .._version import __version__
from .scene import Scene
from .text import isolated

MOST_SEEDS = 200


def record(scene: Scene, whereabouts: str, graph_options: Mapping[str, Any]) -> dict[str, str]:
    """Lines of text by their headings."""
    scale = scene.scales[scene.chosen]
    origin = origin_of(scale.community)
    seeds = [_seed(scene, name, id) for name, id in zip_longest(origin.seeds, origin.seed_element_ids)][:MOST_SEEDS]
    if len(origin.seeds) > MOST_SEEDS:
        seeds.append(f"and {len(origin.seeds) - MOST_SEEDS:,} more")
    lines = {
        "Method": origin.method,
        "Reference set" if origin.method == "improve" else "Seeds": ", ".join(seeds),
        "Options": _options(dict(origin.settings)),
        "Graph": isolated(whereabouts),
        "Graph options": _options(graph_options if origin.graph_settings is None else origin.graph_settings),
        "Found": "" if origin.found_at is None else _moment(origin.found_at),
        "Page made": f"{_moment(time.time())}, by neo4j-simplelocal {__version__}. Names and ties are of that time.",
    }
    return {heading: line for heading, line in lines.items() if line}


def _seed(scene: Scene, name: Any, element_id: str | None) -> str:
    number = scene.number(name, element_id)
    title = str(name) if number is None else scene.nodes[number].title
    return isolated(str(name)) if title == str(name) else f"{isolated(title)} ({isolated(str(name))})"


def _options(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {_value(value)}" for name, value in options.items())


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return isolated(str(value) if isinstance(value, str | PurePath) else as_json_text(value))


def _moment(seconds: float) -> str:
    return f"{datetime.datetime.fromtimestamp(seconds, datetime.UTC):%Y-%m-%d %H:%M:%S} UTC"
