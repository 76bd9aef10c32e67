"""What an error or a warning says: a code and its values, which each surface puts into its own words.

The TOML files beside this one have a wording for each code, as a template for `str.format`. Where the advice differs,
it is a table by surface, in which Python's serves those that have none. A template names an option in backticks, in its
Python spelling. A field that is not among the values is the wording of that code. Beside Python's formats there are:

    list, list20   the first 5, or 20, of some values        option, options   the name of one option, or of several
    hint           the name that may have been meant         settings          options with their values
    literal        a value as it is typed on this surface    sentences, lines  notices side by side, or one to a line

Only templates are respelt, so a user's text stays as it is.
"""

from __future__ import annotations

import json
import numbers
import re
import string
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self


class Notice(str):
    """As text, it is Python's wording. Pickled results name this class and `Shown`."""

    code: str
    values: dict[str, Any]

    def __new__(cls, code: str, /, **values: Any) -> Self:
        plain = {name: _detached(value) for name, value in values.items()}
        notice = super().__new__(cls, PYTHON.fill(code, plain))
        notice.code, notice.values = code, plain
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (Notice, str(self)), vars(self)  # With its text, it opens even if its code has gone.

    def parts(self) -> Iterator[Notice]:
        """Itself, and every notice that it is made of."""
        yield self
        for value in self.values.values():
            for item in value if isinstance(value, list | tuple) else [value]:
                if isinstance(item, Notice):
                    yield from item.parts()

    def has(self, code: str) -> bool:
        return any(part.code == code for part in self.parts())

    def replacing(self, name: str, new: Any) -> Notice:
        """With another value under this name, in all its parts."""

        def inside(value: Any) -> Any:
            if type(value) is list:
                return list(map(inside, value))
            return value.replacing(name, new) if isinstance(value, Notice) else value

        return Notice(self.code, **{key: new if key == name else inside(value) for key, value in self.values.items()})


@dataclass(frozen=True)
class Shown:
    """In place of an object, which may be large or may not pickle."""

    as_str: str
    as_repr: str

    def __format__(self, spec: str) -> str:
        return format(self.as_str, spec)

    def __repr__(self) -> str:
        return self.as_repr


def as_notice(message: str) -> Notice:
    """History and old pickles hold texts, which have no code any more."""
    return message if isinstance(message, Notice) else Notice("stored_text", text=message)


def listing(values: Sequence[object], most: int = 5, quoted: Callable[[Any], str] = repr) -> str:
    """The first few values, and how many more there are."""
    shown = ", ".join(map(quoted, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def _as_arguments(settings: Mapping[str, str]) -> str:
    written = (f"{option}={json.dumps(value, ensure_ascii=False)}" for option, value in settings.items())
    return "`" + ", ".join(written).replace("`", "\\u0060") + "`"


@dataclass(frozen=True)
class Surface(string.Formatter):
    """A place where users meet the product, with its way of writing things."""

    name: str
    option: Callable[[str], str] = str
    settings: Callable[[Mapping[str, str]], str] = _as_arguments
    literal: Callable[[Any], str] = repr
    quoted: Callable[[Any], str] = repr  # a name of the user's

    def word(self, message: str) -> str:
        notice = as_notice(message)
        return str(notice) if self is PYTHON else self.fill(notice.code, notice.values)

    def word_all(self, messages: Sequence[str]) -> list[str]:
        return list(map(self.word, messages))

    def fill(self, code: str, values: Mapping[str, Any]) -> str:
        wording = wordings()[code]
        template = wording if isinstance(wording, str) else wording.get(self.name, wording["python"])
        return self.vformat(self._respelt(template), (), values).strip()

    def get_value(self, key: Any, args: Any, kwargs: Mapping[str, Any]) -> Any:
        return kwargs[key] if key in kwargs else self.fill(key, kwargs)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return self.quoted(value) if conversion else value

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("list"):
            return listing(value, int(format_spec.removeprefix("list") or 5), self.quoted)
        match format_spec:
            case "option":
                return f"`{self.option(value)}`"
            case "options":
                return " and ".join(f"`{self.option(name)}`" for name in value)
            case "hint":
                return "" if value is None else " " + self.fill("did_you_mean", {"meant": value})
            case "settings":
                return self.settings(value)
            case "literal":
                return self.literal(value)
            case "sentences":
                return " ".join(self.word_all(value))
            case "lines":
                return "".join(f"\n  {line}" for line in self.word_all(value))
            case "template":
                return self._respelt(value)
        return self.word(value) if isinstance(value, Notice) else format(value, format_spec)

    def _respelt(self, template: str) -> str:
        return re.sub(r"`(\w+)`", lambda match: f"`{self.option(match[1])}`", template)


PYTHON = Surface("python")


@cache
def wordings() -> dict[str, str | dict[str, str]]:
    files = (tomllib.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.toml"))
    return {code: wording for file in files for code, wording in file.items()}


def _detached(value: Any) -> Any:
    """It holds nothing of the run or of the caller's."""
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Notice):
        return value.args[0]
    if type(value) in (list, tuple):
        return type(value)(map(_single, value))
    return {key: _single(item) for key, item in value.items()} if type(value) is dict else _single(value)


def _single(value: Any) -> Any:
    if value is None or type(value) in (str, Notice, Shown) or isinstance(value, numbers.Real):
        return value
    return Shown(str(value), repr(value))
