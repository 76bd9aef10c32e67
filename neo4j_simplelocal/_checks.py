"""An option: what it means, and how a value for it is checked."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from ._errors import SimpleLocalError
from ._names import listed, nodes
from ._notices import Notice
from ._values import as_number, plain_scalar, plain_value

Kind = Literal[
    "number",
    "numbers",
    "integer",
    "name",
    "names",
    "nodes",
    "choice",
    "column",
    "condition",
    "weights",
    "values",
    "flag",
]

EVERY_LABEL = "*"  # in `via`
NOT_IN_CYPHER = "[\0\ud800-\udfff]"
LARGEST_NUMBER = 1e300  # leaves room for sums
LARGEST_COUNT = 2**62  # A larger one means the same, and would not fit a kernel's integers.


class Option(NamedTuple):
    kind: Kind
    help: str
    example: Any = None
    choices: tuple[str, ...] = ()
    positive: bool = False  # else a number may be 0
    below: float = math.inf
    default: Any = None
    name: str = ""

    def check(self, value: Any) -> Any:
        """The value in its plain form. None stands for the default."""
        if value is None or (type(value) is type(self.default) and value == self.default):
            return self.default
        if self.kind == "nodes":
            return nodes(value, self.name)
        if self.kind == "names":
            return self._names(value)
        if self.kind == "numbers":
            return self._numbers(value)
        if self.kind == "condition":
            return self._condition(value)
        if self.kind in ("weights", "values"):
            return self._map(value)
        if self.kind == "column" and type(value) is int:
            return str(value)
        if self.kind in ("name", "column"):
            return checked_name(value, self.name)
        if self.kind == "choice":
            return self._choice(value)
        if self.kind == "flag":
            return self._flag(value)
        return self._number(value)

    def _names(self, value: Any) -> tuple[str, ...] | None:
        if self.name == "via" and isinstance(value, bool):
            return (EVERY_LABEL,) if value else None
        if isinstance(value, Mapping):
            advice = Notice("type_weights_advice") if self.name == "relationship_types" else ""
            raise SimpleLocalError(Notice("map_not_list", option=self.name, advice=advice))
        names = [checked_name(item, self.name) for item in listed(value, self.name)]
        return tuple(dict.fromkeys(names)) or None

    def _numbers(self, value: Any) -> tuple[float, ...]:
        if isinstance(value, Mapping):
            raise SimpleLocalError(Notice("map_not_list", option=self.name, advice=""))
        return tuple(map(self._number, listed(value, self.name)))

    def _condition(self, value: Any) -> str:
        if not isinstance(value, str) or not value.strip() or re.search(NOT_IN_CYPHER, value):
            raise SimpleLocalError(Notice("not_a_condition", option=self.name, value=value))
        return str(value)

    def _map(self, value: Any) -> dict[str, Any] | None:
        """A job's property cannot hold a map, so JSON text stands for one."""
        if isinstance(value, str):
            with suppress(ValueError, RecursionError):
                value = json.loads(value)
        if not isinstance(value, Mapping):
            raise SimpleLocalError(Notice("not_a_map", option=self.name, example=self.example, value=value))
        checked = {checked_name(key, self.name): self._entry(key, item) for key, item in value.items()}
        return dict(sorted(checked.items())) or None

    def _entry(self, key: str, value: Any) -> Any:
        entry = Notice("entry_of", key=key, option=self.name)
        if self.kind == "values":
            return plain_value(value, entry)
        if not self._in_range(value):
            raise SimpleLocalError(Notice("bad_factor", entry=entry, value=value))
        return float(value)

    def _choice(self, value: Any) -> str:
        if isinstance(value, bool) and "yes" in self.choices:
            return "yes" if value else "no"
        if not isinstance(value, str) or value.lower() not in self.choices:
            choices = " or ".join(map(repr, self.choices))
            raise SimpleLocalError(Notice("not_a_choice", option=self.name, choices=choices, value=value))
        return value.lower()

    def _flag(self, value: Any) -> bool:
        answer = plain_scalar(value)
        if isinstance(answer, str):
            answer = {"true": True, "false": False}.get(answer.strip().lower())
        if not isinstance(answer, bool):
            raise SimpleLocalError(Notice("not_a_flag", option=self.name, yes=True, no=False, value=value))
        return answer

    def _number(self, value: Any) -> float:
        whole = self.kind == "integer"
        if not self._in_range(value) or (whole and value != int(value)):
            limits = "above 0" if self.positive else "of at least 0"
            if self.below < math.inf:
                limits += f" and below {self.below:g}"
            kind = "whole" if whole else "finite"
            raise SimpleLocalError(Notice("bad_number", option=self.name, kind=kind, limits=limits, value=value))
        return min(int(value), LARGEST_COUNT) if whole else float(value)

    def _in_range(self, value: Any) -> bool:
        number = as_number(value)
        if number is None or (self.positive and number == 0):
            return False
        return 0 <= number < min(self.below, LARGEST_NUMBER)


def checked_name(value: Any, option: str) -> str:
    if not isinstance(value, str) or not value or re.search(NOT_IN_CYPHER, value):
        raise SimpleLocalError(Notice("not_a_name", option=option, value=value))
    return str(value)
