"""The next run, as a command or as Python, with gaps that the page fills from the nodes that are marked.

All quoting is done before the page is written. The page only joins finished words.
"""

from __future__ import annotations

import datetime
import json
import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from .._community import NodeRef
from .._examples import WITH_WEIGHT
from .._names import native, printable
from .._spelling import flag
from .._values import as_text, is_temporal, plain_scalar


class NextRun(NamedTuple):
    """The name in each reference leads to that node and no other."""

    method: str
    options: dict[str, Any]  # the method's, except `keep`, `exclude` and `size`
    seeds: list[NodeRef]
    nodes: list[NodeRef]  # those that can be marked

    @property
    def for_one_scale(self) -> str:
        """The method that returns just the scale that is shown."""
        return "detect" if self.method == "explore" else self.method


class Gap(NamedTuple):
    """It stays empty unless the option has a value."""

    option: str  # keep, exclude or size
    before: str
    between: str = ""
    after: str = ""


class Call(NamedTuple):
    title: str
    parts: list[str | Gap]
    words: list[str]  # for each node that can be marked


class Unspellable(Exception):
    """A value has no exact spelling on this surface, so the page leaves that call out."""


def shell(run: NextRun, flags: Mapping[str, Any]) -> Call:
    """For a POSIX shell. `flags` say where the graph is and what counts in it."""
    seeds = [_typed(seed) for seed in run.seeds]
    looks_weighted = run.method == "related" and any(map(WITH_WEIGHT.fullmatch, seeds))
    arguments = as_flags({**flags, **({"seed_weights": (1,) * len(seeds)} if looks_weighted else {}), **run.options})
    gaps = [Gap("size", " --size "), Gap("keep", " --keep ", " --keep "), Gap("exclude", " --exclude ", " --exclude ")]
    parts: list[str | Gap]
    if any(seed.startswith("-") for seed in seeds):
        parts = [shlex.join(["simplelocal", run.method, *arguments]), *gaps, f" -- {shlex.join(seeds)}"]
    else:
        parts = [shlex.join(["simplelocal", run.method, *seeds, *arguments]), *gaps]
    return Call("Command line", parts, [shlex.quote(_typed(node)) for node in run.nodes])


def as_flags(options: Mapping[str, Any]) -> list[str]:
    return [word for name, value in options.items() for word in _arguments(name, value)]


def python(run: NextRun) -> Call:
    seeds = f", {_in_list(run.seeds)}" if run.seeds else ""
    return _python(run, f"sl.{run.for_one_scale}(graph{seeds}", ")")


def python_batch(run: NextRun, seed_sets: Sequence[Sequence[NodeRef]], ranking: Mapping[str, Any]) -> Call:
    """`ranking` has the options of `cases`."""
    opening = f"sl.cases(sl.detect_many(graph, [{', '.join(map(_in_list, seed_sets))}]"
    return _python(run, opening, f"){_keywords(ranking)})")


def _python(run: NextRun, opening: str, closing: str) -> Call:
    gaps = Gap("size", ", size="), Gap("keep", ", keep=[", ", ", "]"), Gap("exclude", ", exclude=[", ", ", "]")
    return Call("Python", [opening + _keywords(run.options), *gaps, closing], list(map(_in_python, run.nodes)))


def _keywords(options: Mapping[str, Any]) -> str:
    return "".join(f", {name}={list(value) if type(value) is tuple else value!r}" for name, value in options.items())


def _in_list(nodes: Sequence[NodeRef]) -> str:
    return f"[{', '.join(map(_in_python, nodes))}]"


def exact_moment(value: Any) -> datetime.date:
    """A date or a datetime of which ISO text loses nothing, as it would a zone's name or nanoseconds."""
    moment = native(value)
    zone = getattr(moment, "tzinfo", None)
    is_offset = zone is None or isinstance(zone, datetime.timezone)
    if not isinstance(moment, datetime.date) or not is_offset or getattr(value, "nanosecond", 0) % 1000:
        raise Unspellable
    return moment


def _arguments(name: str, value: Any) -> Iterator[str]:
    if value is True:
        yield flag(name)
        return
    if isinstance(value, Mapping):
        texts = [_assignment(key, item) for key, item in value.items()]
    elif isinstance(value, tuple):
        texts = [str(item).replace(",", "\\,") for item in value]
    else:
        texts = [str(value)]
    for text in texts:
        yield from (flag(name), text)


def _assignment(name: str, value: Any) -> str:
    """NAME=VALUE where that reads back the same, and else a JSON object."""
    if name.isidentifier() and is_temporal(value):
        return f"{name}={exact_moment(value).isoformat()}"
    try:
        as_object = json.dumps({name: value}, allow_nan=False)
    except (TypeError, ValueError):
        raise Unspellable from None
    return f"{name}={value!r}".removesuffix(".0") if name.isidentifier() and type(value) in (int, float) else as_object


def _typed(node: NodeRef) -> str:
    return printable(node.name)


def _in_python(node: NodeRef) -> str:
    name = plain_scalar(node.name)
    return repr(as_text(name) if is_temporal(name) else name)
