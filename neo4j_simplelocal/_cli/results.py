"""The output of `detect --each`: a row for each seed, as JSON Lines or CSV. And the files of cases."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from .._community import Case, Community, community_id, keys_of, origin_of
from .._fields import as_json
from .._options import goes_by_things
from .._page import sheet
from .._spelling import COMMAND
from .._values import as_text
from .files import to_repeat
from .output import fields_of, say

if TYPE_CHECKING:
    from .._methods.batch.tasks import Outcome
    from .._reading.reader import Backend

FIGURES = ("cut", "volume", "conductance", "relative_conductance", "components", "optimal")
COLUMNS = ("seed", "id", "size", *FIGURES, "stop_reason", "relationships_read", "error", "nodes")  # in every format
LEFT_OUT = ("dropped", "chosen", "work", "connectors")
# An older table ends before some of these. A result's new fields follow them.
LAST_COLUMNS = sheet.columns(("verdict", "strength", "warnings", "settings"), Community, without=COLUMNS + LEFT_OUT)
CASE_COLUMNS = sheet.columns(("id", "verdict", "strength", "size"), Case)
MARK = "\ufeff"  # Without it, Excel assumes a code page.


class Results:
    def __init__(self, format: str, settings: Mapping[str, Any]) -> None:
        self.format, self.settings = format, dict(settings)
        self.columns = list(COLUMNS)
        if "member_labels" in settings or goes_by_things(settings):
            self.columns.append("connectors")
        if "explain" in settings:
            self.columns.append("explanation")
        self.columns += LAST_COLUMNS

    def begin(self, stream: IO[str], is_file: bool) -> None:
        if self.format == "csv" and not (is_file and stream.tell()):
            stream.write((MARK if is_file else "") + ",".join(self.columns) + "\n")

    def add(self, stream: IO[str], seed: Any, outcome: Outcome) -> None:
        row: dict[str, Any] = _row(seed, outcome) | {"settings": self.settings}
        if self.format == "jsonl":
            stream.write(json.dumps(row, default=as_text) + "\n")
        else:
            _write_row(stream, self.columns, row if "error" in row else row | row["work"] | {"size": len(row["nodes"])})
        stream.flush()


def write_cases(path: Path, cases: Iterable[dict[str, Any]], are_explained: bool = False) -> None:
    """As CSV if the file is named so, and else as JSON Lines."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        if format_of(path) == "jsonl":
            stream.writelines(json.dumps(case, default=as_text) + "\n" for case in cases)
            return
        columns = [*CASE_COLUMNS, *["explanation"] * are_explained]
        stream.write(MARK + ",".join(columns) + "\n")
        for case in cases:
            _write_row(stream, columns, case | {"size": len(case["nodes"])})


def write_overview(backend: Backend, cases: Sequence[Case], flags: Mapping[str, Any], *repeated: str) -> None:
    """At --html. Its next run has the `repeated` flags too."""
    from .._page.overview import overview
    from .._page.setting import Setting

    setting = Setting(backend, flags["properties"], to_repeat(flags, *repeated))
    flags["html"].write_text(overview(setting, cases), "utf-8")
    say(f"Drew {len(cases):,} case{'s' * (len(cases) != 1)} in {flags['html']}")


def _write_row(stream: IO[str], columns: Sequence[str], row: Mapping[str, Any]) -> None:
    csv.writer(stream, lineterminator="\n").writerow(sheet.cell(row.get(name)) for name in columns)


def format_of(path: Path | None) -> str:
    return "csv" if path and path.suffix.lower() == ".csv" else "jsonl"


def _row(seed: Any, outcome: Outcome) -> dict[str, Any]:
    found = outcome.result
    if not isinstance(found, Community):
        error, *warnings = COMMAND.word_all([found.notice, *outcome.warnings])
        return {"seed": _as_seed(seed), "error": error, "warnings": warnings}
    key = next((node for node in origin_of(found).seeds if str(node) == str(seed)), seed)  # 42, not "42"
    row = {"seed": _as_seed(key), "id": community_id(keys_of(found))} | fields_of(found)
    if outcome.reasons is not None:
        row["explanation"] = list(map(as_json, outcome.reasons))
    return row


def _as_seed(name: Any) -> Any:
    """A resumed batch knows its seeds by their text, and that of a date is not the one that JSON gets."""
    return name if isinstance(name, str) or type(name) in (int, float) else str(name)
