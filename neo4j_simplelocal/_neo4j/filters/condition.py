"""A filter as it is sent to the server."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..._notices import Notice
from .clashes import Test, explained, first_clash

VARIABLE = "\0"  # No name can hold it.

Clash = list[Any]  # from the server: the filter's option, the number of its test, and the two types


@dataclass(frozen=True)
class Condition:
    option: str
    template: str  # Cypher, with VARIABLE for the node or the relationship
    arguments: dict[str, Any]  # the values of the template's parameters
    properties: tuple[str, ...]
    tested_for_null: tuple[str, ...]  # those of them that the filter expects to be missing somewhere
    labels: tuple[str, ...]  # or types
    dates: tuple[str, ...]  # the template's calls that read a date or a time from text
    tests: tuple[Test, ...]
    samples: dict[str, Any]  # the values of the parameters that only `tests` have
    may_pass_by_clash: bool  # as r.code <> 7 does where the code is text
    doubting: str  # the template, but null wherever the outcome hangs on a test that meets unlike types

    def on(self, variable: str) -> str:
        """Cypher that is true, false or null."""
        return self.template.replace(VARIABLE, variable)

    def clash_on(self, variable: str) -> str:
        """Cypher for the first `Clash` that decides the outcome, or null. Without one it costs a comparison a test."""
        first = first_clash(self.option, self.tests)
        clash = f"head([clash IN [{first}] WHERE clash IS NOT NULL AND ({self.doubting}) IS NULL])"
        return clash.replace(VARIABLE, variable)

    def explained(self, clash: Clash) -> Notice:
        _, number, *types = clash
        return explained(self.option, self.tests[number].name, *types)
