"""What a page needs to write out the next run: the calls, and the nodes that can be marked in them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from .._community import Alerts, NodeRef, Origin, refs_of
from .._neo4j.backend import Neo4jBackend
from .._options import CASE_MERGE, METHODS, SCAN, DiscoverOptions
from .._reading.reader import Backend
from . import calls
from .cypher_call import cypher_call
from .names import Names, identity
from .record import named_in

Flags = Mapping[str, Any] | None  # to repeat, if a command makes the page
OVERVIEW = {"html": "cases.html", "new_files": True}  # in the command of a page that Python has made


class Markable:
    """Nodes, numbered as they are added."""

    def __init__(self, nodes: Iterable[NodeRef] = ()) -> None:
        self.nodes: list[NodeRef] = []
        self._numbers: dict[Hashable, int] = {}
        for node in nodes:
            self.number(node)

    def number(self, node: NodeRef) -> int:
        number = self._numbers.setdefault(identity(node), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number


def without_calls() -> dict[str, Any]:
    return {"calls": [], "marks": [], "markNames": [], "offeredMarks": []}


def of_run(backend: Backend, origin: Origin, markable: Markable, names: Names, flags: Flags) -> dict[str, Any]:
    if not origin.seeds:
        return without_calls()
    marks = _earlier_marks(origin, markable)
    run = _next_run(backend, origin, refs_of(origin.seeds, origin.seed_element_ids), markable)
    spellings = [lambda: calls.shell(run, _flags_of(backend) if flags is None else flags)]
    if isinstance(backend, Neo4jBackend):
        spellings.append(lambda: cypher_call(run, backend.definition))
    if flags is None:
        spellings.append(lambda: calls.python(run))
    offered = [one.name for one in METHODS[origin.method].declared() if one.kind == "nodes"]
    return _data(spellings, marks, offered, markable, names)


def of_cases(
    backend: Backend, origin: Origin, alerts: Alerts | None, markable: Markable, names: Names, flags: Flags
) -> dict[str, Any]:
    """The whole batch again, or without `alerts` the whole scan. A command's `flags` name its own seeds."""
    marks, seed_sets = _earlier_marks(origin, markable), alerts.seed_sets if alerts and flags is None else ()
    run = _next_run(backend, origin, list(chain(*seed_sets)), markable)
    if flags is not None:
        others = dict(flags)
        as_typed = run._replace(seeds=list(map(NodeRef, others.pop("nodes", ()))))
        spellings = [lambda: calls.shell(as_typed, others)]
    elif alerts is None:
        spellings = [lambda: calls.shell(run, _flags_of(backend) | OVERVIEW), lambda: calls.python(run)]
    else:
        seeds, ranking = iter(run.seeds), dict(alerts.ranking)
        named = [list(islice(seeds, len(one))) for one in seed_sets]
        spellings = [
            lambda: calls.shell(run, _flags_of_batch(named, ranking) | _flags_of(backend) | OVERVIEW),
            lambda: calls.python_batch(run, named, _changed(ranking)),
        ]
    return _data(spellings, marks, ["exclude"], markable, names)


def _data(
    spellings: Sequence[Callable[[], calls.Call]],
    marks: list[tuple[int, str]],
    offered: list[str],
    markable: Markable,
    names: Names,
) -> dict[str, Any]:
    spelt = []
    for spell in spellings:
        with suppress(calls.Unspellable):
            call = spell()
            spelt.append({"title": call.title, "parts": call.parts, "words": call.words})
    return {"calls": spelt, "marks": marks, "markNames": list(map(names.of, markable.nodes)), "offeredMarks": offered}


def _earlier_marks(origin: Origin, markable: Markable) -> list[tuple[int, str]]:
    return [(markable.number(ref), option) for option, refs in named_in(origin).items() for ref in refs]


def _next_run(backend: Backend, origin: Origin, seeds: list[NodeRef], markable: Markable) -> calls.NextRun:
    group = DiscoverOptions if origin.method == SCAN else METHODS[origin.method]
    changed = group.among(dict(origin.settings)).changed_settings()
    options = {name: value for name, value in changed.items() if name not in ("size", "keep", "exclude")}
    refs = seeds + markable.nodes
    refs = [replace(ref, name=name) for ref, name in zip(refs, backend.sure_names(refs), strict=True)]
    return calls.NextRun(origin.method, options, refs[: len(seeds)], refs[len(seeds) :])


def _changed(ranking: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in ranking.items() if value != (CASE_MERGE if name == "merge" else None)}


def _flags_of_batch(seed_sets: Sequence[Sequence[NodeRef]], ranking: Mapping[str, Any]) -> dict[str, Any]:
    if any(len(seeds) != 1 for seeds in seed_sets) or ranking["merge"] is None:
        raise calls.Unspellable
    return {"each": True} | _changed(ranking)


def _flags_of(backend: Backend) -> dict[str, Any]:
    """The options that give a command this graph."""
    if not isinstance(backend, Neo4jBackend):
        raise calls.Unspellable
    database = {"database": backend.database.name} if backend.database.name else {}
    return backend.definition.changed_settings() | database
