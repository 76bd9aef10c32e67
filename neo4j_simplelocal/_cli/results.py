"""The output of `detect --each`, a row for each seed, and reading it back to resume."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from .. import _options
from .._community import Community, Origin, Work, as_json, community_id, with_origin
from .._errors import SimpleLocalError
from .._view import sheet

FIGURES = ("cut", "volume", "conductance", "relative_conductance", "components", "optimal")
COLUMNS = ("seed", "id", "size", *FIGURES, "stop_reason", "relationships_read", "error", "nodes")


class Results:
    def __init__(self, format: str) -> None:
        self._format = format

    def begin(self, stream: IO[str], is_file: bool) -> None:
        if self._format == "csv" and not (is_file and stream.tell()):
            stream.write("\ufeff" * is_file + ",".join(COLUMNS) + "\n")  # Without the mark, Excel assumes a code page.

    def add(self, stream: IO[str], seed: Any, outcome: Community | SimpleLocalError) -> None:
        row: dict[str, Any] = {"seed": seed}
        if isinstance(outcome, Community):
            key = next((node for node in outcome._origin.seeds if str(node) == str(seed)), seed)
            row = {"seed": key, "id": community_id(outcome.nodes)} | as_json(outcome)
        else:
            row["error"] = _options.respell(str(outcome), _options.flag)
        if self._format == "jsonl":
            stream.write(json.dumps(row) + "\n")
        else:
            if isinstance(outcome, Community):
                row |= {name: "" if row[name] is None else json.dumps(row[name]) for name in FIGURES}
                row |= row["work"] | {
                    "size": len(outcome.nodes),
                    "nodes": json.dumps(outcome.nodes, ensure_ascii=False),
                }
            csv.writer(stream, lineterminator="\n").writerow(sheet.cell(row.get(name)) for name in COLUMNS)
        stream.flush()

    def recover(self, path: Path) -> Iterator[tuple[str, Community]]:
        """The finished seeds. The file is left with only those: failures and a half-written last row are redone."""
        if not path.exists():
            return
        foreign = SimpleLocalError(f"{path} is not {self._format} that --each wrote, so it is left as it is.")
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with path.open("rb") as old, Path(folder, "kept").open("wb") as kept:
                for number, text in enumerate(self._records(old)):
                    if self._format == "csv" and number == 0:
                        if text.strip().removeprefix("\ufeff".encode()) != ",".join(COLUMNS).encode():
                            raise foreign
                        kept.write(text.rstrip() + b"\n")
                    elif not text.endswith(b"\n") or (self._format == "csv" and text.count(b'"') % 2):
                        if number == 0 and not b'{"seed": '.startswith(text[:9]):
                            raise foreign
                    elif text.strip():
                        try:
                            found = self._parse(text.decode())
                        except (ValueError, KeyError, TypeError, csv.Error):
                            raise foreign from None
                        if found is not None:
                            kept.write(text)
                            yield found
            Path(folder, "kept").replace(path)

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
            row = dict(zip(COLUMNS, map(sheet.text, next(csv.reader([text]))), strict=True))
            row |= {name: json.loads(row[name] or "null") for name in (*FIGURES, "nodes")}
        seed = str(row["seed"])
        if row.get("error"):
            return None
        fields = {name: row[name] for name in (*FIGURES, "stop_reason")}
        community = Community(nodes=tuple(row["nodes"]), dropped=(), chosen=True, work=Work(), **fields)
        origin = Origin("detect", isolated=() if community.volume else community.nodes)
        return seed, with_origin(community, origin)
