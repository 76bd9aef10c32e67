"""The files that a command writes: checked before the work, and with --new-files under names that are free."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import click

from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import FileOptions, GraphOptions

INPUTS, OUTPUTS = ("file", "seeds_file", "env_file"), ("html", "csv", "output", "cases")
html = click.option("--html", type=click.Path(path_type=Path), help="Draw the result in this page.")
new_files = click.option(
    "--new-files", is_flag=True, help="Replace no file: add the first free number to the names, as in ring-2.html."
)


@contextmanager
def with_outputs(flags: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The flags with the paths to write to. Those that were typed are under `typed`, for the next run."""
    typed = {name: flags[name] for name in OUTPUTS if flags.get(name)}
    _check(flags, typed)
    to_number = {name: path for name, path in typed.items() if not (name == "output" and flags["resume"])}
    claimed = _claim(to_number) if flags["new_files"] else {}
    try:
        yield {**flags, **claimed, "typed": typed}
    except BaseException:
        for path in claimed.values():
            if path.is_file() and not path.stat().st_size:
                path.unlink()
        raise


def to_repeat(flags: Mapping[str, Any], *more: str) -> dict[str, Any]:
    """The flags that give the next run the same graph, and the same outputs in new files.

    It writes no label until the user asks again.
    """
    declared = (option.name for option in GraphOptions.declared() + FileOptions.declared())
    names = ("file", "env_file", "database", *declared, "explain", "properties", *more)
    repeated = {name: flags[name] for name in names if flags[name] is not None and flags[name] is not False}
    return {**repeated, **flags["typed"], "new_files": True}


def to_resume(flags: Mapping[str, Any]) -> str:
    """What to add to a command so that it goes on."""
    is_renamed = flags["output"] != flags["typed"]["output"]
    return f"--output {shlex.quote(str(flags['output']))} --resume" if is_renamed else "--resume"


def _check(flags: Mapping[str, Any], outputs: Mapping[str, Path]) -> None:
    taken = {path.resolve() for path in filter(None, map(flags.get, INPUTS))}
    for path in outputs.values():
        if not path.parent.is_dir() or path.is_dir():
            raise SimpleLocalError(Notice("no_such_folder", path=path))
        if path.resolve() in taken:
            raise SimpleLocalError(Notice("path_twice", path=path))
        taken.add(path.resolve())


def _claim(paths: Mapping[str, Path]) -> dict[str, Path]:
    """Create them empty, so no other command takes them. All get one number, so a page and its list stay a pair."""
    for number in count(1):
        ending = f"-{number}" if number > 1 else ""
        numbered = {name: path.with_stem(path.stem + ending) for name, path in paths.items()}
        if any(unfinished(path).exists() for path in numbered.values()):
            continue
        with ExitStack() as undo:
            try:
                for path in numbered.values():
                    path.touch(exist_ok=False)
                    undo.callback(path.unlink)
            except FileExistsError:
                continue
            undo.pop_all()
        break
    return numbered


def unfinished(output: Path) -> Path:
    """Where a scan keeps its pages until it ends."""
    return output.with_name(f"{output.name}.unfinished")
