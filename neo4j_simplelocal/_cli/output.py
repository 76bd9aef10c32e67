"""Results for people to read, and progress on a terminal."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click
from tqdm import tqdm

from .._community import Community, Work
from .._fields import as_json
from .._names import printable
from .._spelling import COMMAND
from .._values import as_text

BAR = 30
MOST_NAMES = 100


def say(message: str) -> None:
    tqdm.write(printable(message, keep="\n"), sys.stderr)


def fields_of(community: Community) -> dict[str, Any]:
    """For JSON."""
    return as_json(community) | {"warnings": COMMAND.word_all(community.warnings)}


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, allow_nan=False, default=as_text))


@contextmanager
def progress() -> Iterator[Callable[[Work], object]]:
    """Shown only on a terminal, and only once a run has taken a second."""
    with tqdm(desc="Reading", unit=" relationships", unit_scale=True, delay=1, leave=False, disable=None) as bar:
        yield lambda work: bar.update(work.relationships_read - bar.n)


def figure(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.4g}"


def names(heading: str, nodes: Sequence[Any]) -> str:
    text = ", ".join(printable(node).replace(" ", "\0") for node in nodes[:MOST_NAMES])  # so that no name is wrapped
    lines = textwrap.wrap(text, 100, break_long_words=False, break_on_hyphens=False)
    if len(nodes) > MOST_NAMES:
        lines.append(f"and {len(nodes) - MOST_NAMES:,} more, which --json lists")
    return "\n  ".join([f"{heading} ({len(nodes):,}):", *lines]).replace("\0", " ")


def cost(work: Work) -> str:
    queries = f" in {work.queries:,} queries" if work.queries else ""
    return (
        f"Read {work.relationships_read:,} relationships{queries}, {work.database_seconds + work.solver_seconds:.2f} s"
    )


def table(scales: Sequence[Community]) -> str:
    """Each candidate with a bar for its conductance, and the members that it adds to the one before."""
    top = max((scale.conductance or 0 for scale in scales), default=0) or 1
    lines, before = [f"  {'nodes':>7}  {'verdict':<7}  {'strength':>8}  {'conductance':<{BAR + 9}} adds"], set[Any]()
    for scale in scales:
        bar = "#" * round(BAR * (scale.conductance or 0) / top)
        added = [printable(node) for node in scale.nodes if node not in before]
        more = f" and {len(added) - 3:,} more" if len(added) > 3 else ""
        value = "-" if scale.conductance is None else f"{scale.conductance:.4f}"
        judgement = f"{scale.verdict:<7}  {scale.strength:>8.3g}"
        mark = "*" if scale.chosen else " "
        lines.append(
            f"{mark} {len(scale.nodes):>7,}  {judgement}  {value:<7} {bar:<{BAR}}  {', '.join(added[:3])}{more}"
        )
        before = set(scale.nodes)
    return "\n".join([*lines, "* is what detect returns; a shorter bar is a better cut.", cost(scales[0].work)])
