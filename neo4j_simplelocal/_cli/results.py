"""The output of `detect --each`, a row for each seed, and reading it back to resume."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from .. import _options
from .._community import Community, Origin, Reason, Work, as_json, community_id, origin_of
from .._errors import SimpleLocalError
from .._values import as_json_text, as_text
from .._view import sheet

FIGURES = ("cut", "volume", "conductance", "relative_conductance", "components", "optimal")
COLUMNS = ("seed", "id", "size", *FIGURES, "stop_reason", "relationships_read", "error", "nodes")
MARK = "\ufeff"  # Without it, Excel assumes a code page.
JSON_START = b'{"seed": '


class Results:
    def __init__(self, format: str, with_connectors: bool, with_explanation: bool) -> None:
        self._format = format
        self._columns = list(COLUMNS)
        if with_connectors:
            self._columns.append("connectors")
        if with_explanation:
            self._columns.append("explanation")

    def begin(self, stream: IO[str], is_file: bool) -> None:
        if self._format == "csv" and not (is_file and stream.tell()):
            stream.write((MARK if is_file else "") + ",".join(self._columns) + "\n")

    def add(
        self, stream: IO[str], seed: Any, outcome: Community | SimpleLocalError, reasons: list[Reason] | None
    ) -> None:
        row: dict[str, Any]
        if isinstance(outcome, Community):
            key = next((node for node in origin_of(outcome).seeds if str(node) == str(seed)), seed)  # 42, not "42"
            row = {"seed": _as_seed(key), "id": community_id(outcome.nodes)} | as_json(outcome)
            if reasons is not None:
                row["explanation"] = list(map(vars, reasons))
        else:
            row = {"seed": _as_seed(seed), "error": _options.respell(str(outcome), _options.flag)}
        if self._format == "jsonl":
            stream.write(json.dumps(row, default=as_text) + "\n")
        else:
            cells = _flattened(row) if isinstance(outcome, Community) else row
            csv.writer(stream, lineterminator="\n").writerow(sheet.cell(cells.get(name)) for name in self._columns)
        stream.flush()

    def recover(self, path: Path) -> Iterator[tuple[str, Community]]:
        """The finished seeds. The file is left with only those: failures and a half-written last row are redone."""
        if not path.exists():
            return
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with path.open("rb") as old, Path(folder, "kept").open("wb") as kept:
                try:
                    yield from self._copy_finished(old, kept)
                except (ValueError, KeyError, TypeError, csv.Error):
                    raise SimpleLocalError(
                        f"{path} is not {self._format} that --each wrote with these options, so it is left as it is."
                    ) from None
            Path(folder, "kept").replace(path)

    def _copy_finished(self, old: IO[bytes], kept: IO[bytes]) -> Iterator[tuple[str, Community]]:
        for number, text in enumerate(self._records(old)):
            half_written = not text.endswith(b"\n") or (self._format == "csv" and text.count(b'"') % 2)
            if self._format == "csv" and number == 0:
                if text.strip().removeprefix(MARK.encode()) != ",".join(self._columns).encode():
                    raise ValueError("another header")
                kept.write(text.rstrip() + b"\n")
            elif half_written:
                if number == 0 and not JSON_START.startswith(text[: len(JSON_START)]):
                    raise ValueError("another start")
            elif text.strip() and (found := self._parse(text.decode())):
                kept.write(text)
                yield found

    def _records(self, file: IO[bytes]) -> Iterator[bytes]:
        text = b""
        for line in file:
            text += line
            if self._format == "jsonl" or text.count(b'"') % 2 == 0:
                yield text
                text = b""
        if text:
            yield text

    def _parse(self, text: str) -> tuple[str, Community] | None:
        if self._format == "jsonl":
            row = json.loads(text)
        else:
            csv.field_size_limit(max(csv.field_size_limit(), len(text)))
            row = dict(zip(self._columns, map(sheet.text, next(csv.reader([text]))), strict=True))
            row |= {name: json.loads(row[name] or "null") for name in (*FIGURES, "nodes")}
        seed = str(row["seed"])
        if row.get("error"):
            return None
        fields = {name: row[name] for name in (*FIGURES, "stop_reason")}
        nodes = tuple(row["nodes"])
        origin = Origin("detect", isolated=() if row["volume"] else nodes)
        return seed, Community(nodes=nodes, dropped=(), chosen=True, work=Work(), _origin=origin, **fields)


def _as_seed(name: Any) -> Any:
    """A resumed batch knows its seeds by their text, and that of a date is not the one that JSON gets."""
    return name if isinstance(name, str | int | float) else str(name)


def _flattened(row: dict[str, Any]) -> dict[str, Any]:
    """A community's row with a single value in each field."""
    figures = {name: "" if row[name] is None else json.dumps(row[name]) for name in FIGURES}
    lists = {name: as_json_text(row.get(name)) for name in ("nodes", "connectors", "explanation")}
    return {**row, **row["work"], **figures, **lists, "size": len(row["nodes"])}
