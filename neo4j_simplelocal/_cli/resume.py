"""Going on with the output of an earlier `detect --each`: which of its rows stand, and which are done again."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from .._community import Community, Origin, Work
from .._errors import SimpleLocalError
from .._page import sheet
from . import settings
from .output import say
from .results import COLUMNS, FIGURES, LAST_COLUMNS, MARK, Results

JSON_START = b'{"seed": '

LostMembers = Callable[[Sequence[Community]], list[bool]]


class Finished(NamedTuple):
    """A row that has a community."""

    seed: str
    community: Community
    settings: dict[str, Any] | None  # None in a row of format 1
    cut_short: bool  # by a budget: its run, or its explanation


def resume(
    path: Path, results: Results, seeds: Collection[str], lost_members: LostMembers | None
) -> dict[str, Community | None]:
    """The seeds that are done. The file is left with the rows that stand, and `results` is set to add to it.

    If the communities are to be written, `lost_members` tells which cannot be, and each seed comes with its own.
    """
    if not path.exists():
        return {}
    output = _Output(path, results.format)
    standing: set[int] = set()  # the numbers of records
    asked: dict[int, tuple[str, Community | None]] = {}  # those of them that are about one of the seeds
    distinct: dict[tuple[Any, ...], Community] = {}
    unrecorded = 0
    for number, row in output.finished_rows():
        _refuse_another_question(path, row, results)
        unrecorded += row.settings is None
        if row.seed in seeds and _could_be_bettered(row, results):
            continue
        standing.add(number)
        if row.seed in seeds:
            community = distinct.setdefault(row.community.nodes, row.community) if lost_members else None
            asked[number] = row.seed, community
    if output.columns is not None:
        if output.columns not in (results.columns, results.columns[: -len(LAST_COLUMNS)]):
            raise output.foreign()
        results.columns = output.columns

    if lost_members and distinct:
        are_lost = dict(zip(distinct, lost_members(list(distinct.values())), strict=True))
        lost = {number for number, (_, community) in asked.items() if community and are_lost[community.nodes]}
        standing -= lost
        if lost:
            say(f"A member has gone from {len(lost):,} of the finished rows, so their seeds are run again")
    if unrecorded:
        say(f"{unrecorded:,} of the finished rows do not record their options, which are taken to be those given now")
    output.keep_only(standing)
    return dict(asked[number] for number in asked if number in standing)


def _refuse_another_question(path: Path, row: Finished, results: Results) -> None:
    if row.settings is not None and (differences := settings.differences(row.settings, results.settings)):
        raise SimpleLocalError(
            f"{path} answers another question, so it is left as it is: {'; '.join(differences)}. "
            "To go on with it, give the options that it had. For a new batch, give another --output."
        )


def _could_be_bettered(row: Finished, results: Results) -> bool:
    if row.community.stop_reason == "graph_changed":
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
        return SimpleLocalError(
            f"{self._path} is not {self._format} that --each wrote with these options, so it is left as it is."
        )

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
        return row | {name: json.loads(row.get(name) or "null") for name in (*FIGURES, "nodes", "settings")}


def _finished(row: dict[str, Any]) -> Finished | None:
    seed = str(row["seed"])
    if row.get("error"):
        return None
    fields = {name: row[name] for name in (*FIGURES, "stop_reason")}
    nodes = tuple(row["nodes"])
    origin = Origin("detect", isolated=() if row["volume"] else nodes)
    community = Community(nodes=nodes, dropped=(), chosen=True, work=Work(), _origin=origin, **fields)
    recorded = None if row.get("settings") is None else dict(row["settings"])
    lacks_explanation = "explain" in (recorded or ()) and not row.get("explanation")
    return Finished(seed, community, recorded, community.stop_reason != "converged" or lacks_explanation)
