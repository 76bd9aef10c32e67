"""The headers of neo4j-admin's importer, such as `born:int` and `:START_ID(Person)`, and the rows that they govern."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._notices import Notice
from .tables.table import Table

HEADING = re.compile(
    r"(?=.{,400}$)(?P<name>.*?):\s*(?P<type>[-+]?[A-Za-z_]+(?: ID)?(?:\[\])?)\s*(?:\((?P<space>.*)\))?\s*"
    r"(?P<settings>\{.*\})?",
    re.IGNORECASE,
)
SETTING = re.compile(r"""\s*['"]?([\w-]+)['"]?\s*:\s*['"]?(.*?)['"]?\s*""")
DELETE, UPDATE = ("D", "DELETE"), ("U", "UPDATE")


class Heading(NamedTuple):
    name: str
    type: str  # in lower case; empty if it has none
    space: str
    settings: dict[str, str]

    @property
    def has_integer_ids(self) -> bool:
        return self.settings.get("id-type", "").lower() in ("int", "long", "short", "byte", "integer")


def heading(text: str) -> Heading:
    match = HEADING.fullmatch(text)
    if match is None:
        return Heading(text, "", "", {})
    space, settings = match["space"] or "", match["settings"] or "{}"
    if space.startswith("label:"):
        space, settings = "", f"{{{space}}}"
    return Heading(match["name"].strip(), match["type"].lower().replace(" ", "_"), space, as_map(settings) or {})


def as_map(text: str) -> dict[str, str] | None:
    """Of `{x: 1, crs: 'cartesian'}`."""
    entries = [SETTING.fullmatch(entry) for entry in text[1:-1].split(",")]
    if not (text.startswith("{") and text.endswith("}") and all(entries)):
        return None
    return {entry[1].lower(): entry[2] for entry in entries if entry}


def columns_of(table: Table, type: str) -> list[int]:
    return [i for i, name in enumerate(table.header) if ":" in name and heading(name).type == type]


def joined(parts: Sequence[str]) -> str:
    """One key for the parts of a composite id. No other parts give the same."""
    if len(parts) == 1 or not any(parts):
        return parts[0]
    return "|".join(part.replace("\\", "\\\\").replace("|", "\\|") for part in parts)


def without_deletions(table: Table) -> Table:
    """An incremental import says in `:ACTION` what to do with each row."""
    if (at := next(iter(columns_of(table, "action")), None)) is None:
        return table

    def is_deletion(fields: list[str]) -> bool:
        return "".join(fields[at : at + 1]).upper() in DELETE

    if first := next((row for row in table.rows() if is_deletion(row[1])), None):
        table.source.guess(Notice("delete_rows_left_out", line=first[0]))
    return table.without_rows(is_deletion)
