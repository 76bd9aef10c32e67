"""Options as the command line and Cypher spell them."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Mapping

from ._notices import Surface
from ._options import EVERY


def camel(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)


def snake(name: str) -> str:
    return re.sub("[A-Z]", lambda match: "_" + match[0].lower(), name)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def of_options(spelling: Callable[[str], str]) -> Callable[[str], str]:
    """Other names in backticks, such as a method's, stay as they are."""
    return lambda name: spelling(name) if name in EVERY else name


def _as_flags(settings: Mapping[str, str]) -> str:
    return " ".join(f"{flag(name)} {shlex.quote(value)}" for name, value in settings.items())


COMMAND = Surface("command", of_options(flag), _as_flags)
