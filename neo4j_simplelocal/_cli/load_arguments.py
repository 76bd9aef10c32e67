"""The files of a load as the command line names them, which is as neo4j-admin does: `Person=header.csv,part-*.csv`."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from .._files.loads.inputs import Input


def inputs_of(arguments: Iterable[str]) -> list[Input]:
    """A file that is there is taken by its name, whatever marks that has."""
    inputs = []
    for argument in arguments:
        name, equals, rest = argument.partition("=")
        if not equals or _is_there(argument) or "/" in name:
            name, rest = "", argument
        if "," in rest and not _is_there(rest):
            inputs.append(Input(name, [path for part in rest.split(",") for path in _matching(part)]))
        else:
            inputs += [Input(name, [path]) for path in _matching(rest)]
    return inputs


def _is_there(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:  # A list of many files is too long for a name.
        return False


def _matching(pattern: str) -> list[str]:
    """The shell expands nothing after `=` or a comma."""
    if _is_there(pattern):
        return [pattern]
    return sorted(glob.glob(os.path.expanduser(pattern))) or [pattern]  # noqa: PTH111, PTH207
