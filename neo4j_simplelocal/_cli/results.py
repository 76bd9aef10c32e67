"""The output of `detect --each`: a row for each seed, as JSON Lines or CSV."""

from __future__ import annotations

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from .._community import Case, Community, community_id, keys_of, origin_of
from .._page import sheet
from .._values import as_json_text, as_text
from .output import fields_of, with_flags

if TYPE_CHECKING:
    from .._methods.batch.tasks import Outcome

FIGURES = ("cut", "volume", "conductance", "relative_conductance", "components", "optimal")
COLUMNS = ("seed", "id", "size", *FIGURES, "stop_reason", "relationships_read", "error", "nodes")
LAST_COLUMNS = ("verdict", "strength", "warnings", "settings", "scores")  # An older table ends before some of them.
AS_JSON = ("nodes", "connectors", "explanation", "warnings", "settings", "scores")
CASE_COLUMNS = ("id", "verdict", "strength", "size", "seeds", "nodes")
MARK = "\ufeff"  # Without it, Excel assumes a code page.


class Results:
    def __init__(self, format: str, settings: Mapping[str, Any]) -> None:
        self.format, self.settings = format, settings
        self.columns = list(COLUMNS)
        if "member_labels" in settings or "via" in settings:
            self.columns.append("connectors")
        if "explain" in settings:
            self.columns.append("explanation")
        self.columns += LAST_COLUMNS

    def begin(self, stream: IO[str], is_file: bool) -> None:
        if self.format == "csv" and not (is_file and stream.tell()):
            stream.write((MARK if is_file else "") + ",".join(self.columns) + "\n")

    def add(self, stream: IO[str], seed: Any, outcome: Outcome) -> None:
        row = _row(seed, outcome) | {"settings": self.settings}
        if self.format == "jsonl":
            stream.write(json.dumps(row, default=as_text) + "\n")
        else:
            cells = _flattened(row)
            csv.writer(stream, lineterminator="\n").writerow(sheet.cell(cells.get(name)) for name in self.columns)
        stream.flush()


def write_cases(path: Path, cases: Sequence[Case]) -> None:
    """As CSV if the file is named so, and else as JSON Lines."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        if format_of(path) == "jsonl":
            stream.writelines(json.dumps(vars(case), default=as_text) + "\n" for case in cases)
            return
        stream.write(MARK + ",".join(CASE_COLUMNS) + "\n")
        for case in cases:
            lists = as_json_text(case.seeds), as_json_text(case.nodes)
            csv.writer(stream, lineterminator="\n").writerow(
                [case.id, case.verdict, case.strength, len(case.nodes), *lists]
            )


def format_of(path: Path | None) -> str:
    return "csv" if path and path.suffix.lower() == ".csv" else "jsonl"


def _row(seed: Any, outcome: Outcome) -> dict[str, Any]:
    from .._reading import reasons

    found = outcome.result
    if not isinstance(found, Community):
        (error,) = with_flags([str(found)])
        return {"seed": _as_seed(seed), "error": error, "warnings": with_flags(outcome.warnings)}
    key = next((node for node in origin_of(found).seeds if str(node) == str(seed)), seed)  # 42, not "42"
    row = {"seed": _as_seed(key), "id": community_id(keys_of(found))} | fields_of(found)
    if outcome.reasons is not None:
        row["explanation"] = list(map(reasons.fields_of, outcome.reasons))
    return row


def _as_seed(name: Any) -> Any:
    """A resumed batch knows its seeds by their text, and that of a date is not the one that JSON gets."""
    return name if isinstance(name, str | int | float) else str(name)


def _flattened(row: dict[str, Any]) -> dict[str, Any]:
    """With a single value in each field."""
    cells = row | {name: as_json_text(row[name]) for name in AS_JSON if name in row}
    if "error" in row:
        return cells
    figures = {name: "" if row[name] is None else json.dumps(row[name]) for name in FIGURES}
    return {**cells, **row["work"], **figures, "size": len(row["nodes"])}
