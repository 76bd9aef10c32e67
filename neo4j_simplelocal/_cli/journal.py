"""The pages that a scan has finished, kept beside its output so that `--resume` can go on after them.

It is JSON Lines: what was asked, and then a line for each page, in order.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._community import Community, Origin, Work, origin_of
from .._errors import SimpleLocalError
from .._methods.batch.scan import Scanned
from .._neo4j.session import temporals
from .._notices import Notice, as_notice
from .._reading.pages import PAGE
from . import settings
from .files import unfinished

FORMAT = {"format_version": 1, "page": PAGE}
NOT_KEPT = ("work", "profile", "graph")


class Journal:
    def __init__(self, output: Path, asked: Mapping[str, Any]) -> None:
        self.path, self._asked = unfinished(output), asked

    def add(self, page: Scanned) -> None:
        line = [page.start, list(map(_stored, page.clear)), page.node_count, page.faults]
        with self.path.open("a", encoding="utf-8", newline="") as file:
            lines = [line] if file.tell() else [FORMAT | {"settings": self._asked}, line]
            file.write("".join(f"{temporals.dumps(one)}\n" for one in lines))

    def pages(self) -> Iterator[Scanned]:
        """A half-written last line is cut off."""
        with self.path.open("rb+") as file:
            try:
                self._check(temporals.loads(file.readline().decode()))
                while (line := file.readline()).endswith(b"\n"):
                    start, clear, node_count, faults = temporals.loads(line.decode())
                    yield Scanned(start, list(map(_revived, clear)), node_count, faults=list(map(as_notice, faults)))
            except (ValueError, LookupError, TypeError):
                raise SimpleLocalError(Notice("scan_foreign_file", path=self.path)) from None
            file.truncate(file.tell() - len(line))

    def _check(self, header: Mapping[str, Any]) -> None:
        if any(header[name] != value for name, value in FORMAT.items()):
            raise ValueError("another format")
        settings.refuse_another_question(self.path, header["settings"], self._asked)


def _stored(found: Community) -> list[dict[str, Any]]:
    return [
        {field.name: getattr(part, field.name) for field in fields(part) if field.name not in NOT_KEPT}
        for part in (found, origin_of(found))
    ]


def _revived(stored: list[dict[str, Any]]) -> Community:
    found, origin = ({name: _frozen(value) for name, value in part.items()} for part in stored)
    return Community(**found, work=Work(), _origin=Origin(**origin))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
