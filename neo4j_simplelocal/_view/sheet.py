"""CSV in which a name stays text when a spreadsheet opens it."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._community import Community

if TYPE_CHECKING:
    from ..graphs._subgraph import Subgraph

FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")


def cell(value: Any) -> Any:
    """Text that could be taken for a formula gets an apostrophe, which `text` takes off again."""
    return (
        f"'{value}"
        if isinstance(value, str) and (value.startswith(FORMULA) or value.lstrip().startswith(FORMULA))
        else value
    )


def text(guarded: str) -> str:
    return guarded.removeprefix("'")


def write_members(path: Path, community: Community, subgraph: Subgraph) -> None:
    seeds = set(community._origin.seeds)
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # Without the mark, Excel assumes a code page.
        writer = csv.writer(file)
        writer.writerow(["node", "seed", "degree", "weight_inside", "share_inside"])
        columns = subgraph.names, subgraph.degrees.tolist(), subgraph.inside.tolist(), subgraph.shares
        for name, *figures in zip(*columns, strict=True):
            writer.writerow([cell(name), str(name in seeds).lower(), *figures])
