"""CSV in which a name stays text when a spreadsheet opens it."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from .subgraph import Subgraph

FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")


def cell(value: Any) -> Any:
    """Text that could be taken for a formula gets an apostrophe, which `text` takes off again."""
    if isinstance(value, str) and (value.startswith(FORMULA) or value.lstrip().startswith(FORMULA)):
        return f"'{value}"
    return value


def text(guarded: str) -> str:
    return guarded.removeprefix("'")


def write_members(path: Path, subgraph: Subgraph) -> None:
    seeds = set(subgraph.seeds)
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Without the mark, Excel assumes a code page.
        writer = csv.writer(file)
        writer.writerow(["node", "seed", "degree", "weight_inside", "share_inside"])
        columns = subgraph.names, subgraph.degrees.tolist(), subgraph.inside.tolist(), subgraph.shares
        for number, (name, *figures) in enumerate(zip(*columns, strict=True)):
            writer.writerow([cell(name), str(number in seeds).lower(), *figures])
