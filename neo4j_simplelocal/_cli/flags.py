"""The declared options as flags."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import click

from .._checks import Option
from .._names import Typed
from .._options import DATABASE, FileOptions
from .._spelling import flag
from .assignments import read_map

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, allow_dash=True)
METAVARS = {"names": "NAME", "nodes": "NODE", "numbers": "NUMBER", "weights": "TYPE=NUMBER", "values": "NAME=VALUE"}
REPEATED = {
    "names": " Repeat it, or separate them with commas.",
    "nodes": " Repeat it for each.",
    "numbers": " Repeat it for each, or write a seed as C1=0.9.",
    "weights": " Repeat it for each, as in HAS=3.",
    "values": " Repeat it for each, as in least=200. A value is JSON, a date such as 2024-01-31, or else text.",
}
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


class TakingNumbers(click.Command):
    """Its `nodes` may be negative numbers, which click would take for flags."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = (one for one in self.params if isinstance(one, click.Option) and not one.is_flag)
        take_a_value = {name for option in options for name in option.opts}
        hidden = [
            f"\0{word}" if re.fullmatch(r"-\d[\d.eE+-]*", word) and before not in take_a_value else word
            for before, word in pairwise(["", *args])
        ]
        rest = super().parse_args(ctx, hidden)
        ctx.params["nodes"] = tuple(word.removeprefix("\0") for word in ctx.params["nodes"])
        return rest


def declared(*groups: Iterable[Option]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed({option.name: option for group in groups for option in group}.values()):
            command = _flag(option)(command)
        return command

    return decorate


def connection(command: Command) -> Command:
    env_file = click.option("--env-file", type=PATH, help="A file of NEO4J_* settings, such as Aura's download.")
    return env_file(declared([DATABASE])(command))


def graph_file(command: Command) -> Command:
    file = click.option("--file", type=PATH, help="Read the graph from this file, with no server.")
    return file(declared(FileOptions.declared(without=["default_weight"]))(command))


def cluster(command: Command) -> Command:
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    own_login = "Let Dask's workers log in from their own environment."
    return scheduler(click.option("--no-share-login", is_flag=True, help=own_login)(command))


def check_needs(flags: Mapping[str, Any], /, **needs: str) -> None:
    """Each of these flags, if it is given, needs the other."""
    for name, needed in needs.items():
        if flags.get(name) and not flags[needed]:
            raise click.UsageError(f"{flag(name)} needs {flag(needed)}.")


def _flag(option: Option) -> Callable[[Command], Command]:
    """Click only parses; the option's own check then gives the same errors as in Python."""

    def convert(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
        if value is None or value == ():
            return None
        if option.kind == "names":
            value = [name.replace("\\,", ",") for names in value for name in re.split(r"(?<!\\),", names)]
        elif option.kind == "nodes":
            value = list(map(Typed, value))
        elif option.kind in ("weights", "values"):
            value = read_map(value, option)
        return option.check(value)

    if option.kind == "flag":
        return click.option(flag(option.name), is_flag=True, default=None, help=option.help)
    example = f" For example, {option.example}." if option.kind == "condition" else ""
    default = f"  [default: {option.default}]" if option.default else ""
    return click.option(
        flag(option.name),
        type={"number": float, "numbers": float, "integer": int}.get(option.kind, str),
        metavar=f"[{'|'.join(option.choices)}]" if option.choices else METAVARS.get(option.kind, option.kind.upper()),
        multiple=option.kind in REPEATED,
        callback=convert,
        help=option.help + example + REPEATED.get(option.kind, "") + default,
    )
