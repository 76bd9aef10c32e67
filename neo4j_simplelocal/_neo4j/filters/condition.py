"""A filter as it is sent to the server."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

VARIABLE = "\0"  # No name can hold it.


@dataclass(frozen=True)
class Condition:
    option: str
    template: str  # Cypher, with VARIABLE for the node or the relationship
    arguments: dict[str, Any]  # the values of the template's parameters
    properties: tuple[str, ...]
    labels: tuple[str, ...]  # or types
    dates: tuple[str, ...]  # the template's calls that read a date or a time from text

    def on(self, variable: str) -> str:
        """Cypher that is true, false or null."""
        return self.template.replace(VARIABLE, variable)
