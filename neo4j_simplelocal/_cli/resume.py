"""Going on with the output of an earlier `detect --each`: which of its rows stand, and which are done again."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple

from .._community import Community, Origin, Work, is_found
from .._errors import SimpleLocalError
from .._notices import Notice
from .._page import sheet
from . import settings
from .output import say
from .results import COLUMNS, FIGURES, LAST_COLUMNS, MARK, Results

JSON_START = b'{"seed": '

Selection = Callable[[Sequence[Community]], list[bool]]


class Finished(NamedTuple):
    """A row that has a community."""

    seed: str
    community: Community
    settings: dict[str, Any] | None  # None in a row of format 1
    cut_short: bool  # by a budget: its run, or its explanation


class Use(NamedTuple):
    """What is to be done with the finished rows, beside keeping them."""

    needs_members: bool  # for a write or for cases
    needs_strength: bool
    lost_members: Selection | None  # for a write: which of some communities it would fail on
    drawn: Selection | None  # for a page: of which it needs more than a row holds


def resume(path: Path, results: Results, seeds: Collection[str], use: Use) -> dict[str, Community]:
    """The seeds that are done, each with its result.

    The file is left with the rows that stand, and `results` is set to add to it.
    """
    if not path.exists():
        return {}
    output = _Output(path, results.format)
    others: set[int] = set()  # the numbers of the records about seeds that are not asked about now
    done: dict[str, tuple[int, Community]] = {}
    shared_nodes: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    unrecorded = 0
    for number, row in output.finished_rows():
        if row.settings is not None:
            settings.refuse_another_question(path, row.settings, results.settings)
        unrecorded += row.settings is None
        if row.seed not in seeds or row.seed in done:
            others.add(number)
        elif not _could_be_bettered(row, results, use):
            nodes = shared_nodes.setdefault(row.community.nodes, row.community.nodes) if use.needs_members else ()
            connectors = row.community.connectors if use.drawn else ()
            done[row.seed] = number, replace(row.community, nodes=nodes, connectors=connectors)
    if output.columns is not None:
        if output.columns != results.columns[: max(len(output.columns), len(results.columns) - len(LAST_COLUMNS))]:
            raise output.foreign()
        results.columns = output.columns

    if lost := _seeds_with_lost_members({seed: community for seed, (_, community) in done.items()}, use):
        say(f"A member has gone from {len(lost):,} of the finished rows, so their seeds are run again")
        done = {seed: entry for seed, entry in done.items() if seed not in lost}
    if use.drawn and done:
        are_drawn = dict(zip(done, use.drawn([community for _, community in done.values()]), strict=True))
        say(f"The page needs more than a row holds, so {sum(are_drawn.values()):,} of the seeds are run again")
        done = {seed: entry for seed, entry in done.items() if not are_drawn[seed]}
    if unrecorded:
        say(f"{unrecorded:,} of the finished rows do not record their options, which are taken to be those given now")
    output.keep_only(others | {number for number, _ in done.values()})
    return {seed: community for seed, (_, community) in done.items()}


def _seeds_with_lost_members(communities: dict[str, Community], use: Use) -> set[str]:
    if use.lost_members is None:
        return set()
    distinct = {one.nodes: one for one in communities.values() if is_found(one)}
    is_lost = dict(zip(distinct, use.lost_members(list(distinct.values())), strict=True)) if distinct else {}
    return {seed for seed, community in communities.items() if is_lost.get(community.nodes)}


def _could_be_bettered(row: Finished, results: Results, use: Use) -> bool:
    if row.community.stop_reason == "graph_changed" or (use.needs_strength and row.community.strength is None):
        return True
    return row.cut_short and row.settings is not None and settings.has_larger_budget(row.settings, results.settings)


class _Output:
    """The file as numbered records. A record is a line, or in CSV all the lines of a row."""

    def __init__(self, path: Path, format: str) -> None:
        self._path, self._format = path, format
        self.columns: list[str] | None = None  # of a table, once its header has been read

    def finished_rows(self) -> Iterator[tuple[int, Finished]]:
        """Failures and a half-written last row are passed over."""
        with self._path.open("rb") as file:
            try:
                for number, record in enumerate(self._records(file)):
                    if row := self._read(number, record):
                        yield number, row
            except (ValueError, KeyError, TypeError, csv.Error):
                raise self.foreign() from None

    def keep_only(self, numbers: Collection[int]) -> None:
        with tempfile.TemporaryDirectory(dir=self._path.parent) as folder:
            with self._path.open("rb") as old, Path(folder, "kept").open("wb") as kept:
                for number, record in enumerate(self._records(old)):
                    if self._is_header(number):
                        kept.write(record.rstrip() + b"\n")
                    elif number in numbers:
                        kept.write(record)
            Path(folder, "kept").replace(self._path)

    def foreign(self) -> SimpleLocalError:
        return SimpleLocalError(Notice("resume_foreign_file", path=self._path, format=self._format))

    def _is_header(self, number: int) -> bool:
        return self._format == "csv" and number == 0

    def _records(self, file: IO[bytes]) -> Iterator[bytes]:
        record = b""
        for line in file:
            record += line
            if not self._has_open_quote(record):
                yield record
                record = b""
        if record:
            yield record

    def _has_open_quote(self, record: bytes) -> bool:
        return self._format == "csv" and record.count(b'"') % 2 == 1

    def _read(self, number: int, record: bytes) -> Finished | None:
        if self._is_header(number):
            self.columns = record.decode().strip().removeprefix(MARK).split(",")
            if tuple(self.columns[: len(COLUMNS)]) != COLUMNS:
                raise ValueError("another header")
            return None
        if not record.endswith(b"\n") or self._has_open_quote(record):
            if number == 0 and not JSON_START.startswith(record[: len(JSON_START)]):
                raise ValueError("another start")
            return None
        return _finished(self._fields(record.decode())) if record.strip() else None

    def _fields(self, text: str) -> Any:
        if self.columns is None:
            return json.loads(text)
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        row = dict(zip(self.columns, map(sheet.text, next(csv.reader([text]))), strict=True))
        in_json = *FIGURES, "nodes", "connectors", "strength", "weight_unit", "settings"
        return row | {name: json.loads(row.get(name) or "null") for name in in_json}


def _finished(row: dict[str, Any]) -> Finished | None:
    seed = str(row["seed"])
    if row.get("error"):
        return None
    fields = {name: row[name] for name in (*FIGURES, "stop_reason")}
    nodes = tuple(row["nodes"])
    fields |= {name: row.get(name) for name in ("verdict", "strength", "weight_unit")}
    fields["connectors"] = tuple(row.get("connectors") or ())
    key = next((node for node in nodes if str(node) == seed), row["seed"])  # CSV has it as text.
    recorded = None if row.get("settings") is None else dict(row["settings"])
    has_relationships = row["volume"] and "via_properties" not in (recorded or ())
    origin = Origin("detect", seeds=(key,), isolated=() if has_relationships else nodes)
    community = Community(nodes=nodes, dropped=(), chosen=True, work=Work(), _origin=origin, **fields)
    lacks_explanation = "explain" in (recorded or ()) and not row.get("explanation")
    return Finished(seed, community, recorded, community.stop_reason != "converged" or lacks_explanation)
