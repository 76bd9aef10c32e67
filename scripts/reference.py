"""Write docs/reference*.md from the declarations of options, fields, functions, commands and procedures."""

from __future__ import annotations

import inspect
import re
import typing
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

import neo4j_simplelocal as sl
from neo4j_simplelocal import _options
from neo4j_simplelocal._calls.procedures import PROCEDURES, Procedure
from neo4j_simplelocal._checks import Option
from neo4j_simplelocal._cli import cli
from neo4j_simplelocal._fields import Field, fields_of
from neo4j_simplelocal._spelling import camel

DOCS = Path(__file__).parents[1] / "docs"
GENERATED = "<!-- Written by `make reference`. Change the declarations in the source, not this file. -->"
RESULTS = (sl.Community, sl.Work, sl.Case, sl.Reason, sl.Link, sl.Change)
GROUPS: dict[str, type[_options.Options]] = {
    "Of a graph": _options.GraphOptions,
    "Of every method": _options.MethodOptions,
    "Of `detect` and `explore`": _options.DetectOptions,
    "Of `improve`": _options.ImproveOptions,
    "Of `pagerank`": _options.PageRankOptions,
    "Of `related`": _options.RelatedOptions,
    "Of `discover`": _options.DiscoverOptions,
    "Of a write": _options.WriteOptions,
    "Of an explanation": _options.ExplainOptions,
    "Of a file": _options.FileOptions,
    "Of `load`": _options.LoadOptions,
}
KINDS = {"names": "names, or one", "nodes": "nodes, or one", "weights": "map to numbers", "values": "map"}


def pages() -> dict[Path, str]:
    writers = {"": _vocabulary, "-python": _python, "-commands": _commands, "-cypher": _cypher}
    return {DOCS / f"reference{end}.md": "\n\n".join([GENERATED, *write()]) + "\n" for end, write in writers.items()}


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _vocabulary() -> Iterator[str]:
    yield "# Reference: options and results"
    yield "Also: [Python](reference-python.md), [commands](reference-commands.md), [Cypher](reference-cypher.md)."
    yield "## Options"
    yield "`node_labels` in Python is `--node-labels` on the command line and `nodeLabels` in Cypher, and so on."
    for heading, group in GROUPS.items():
        above = [base for base in GROUPS.values() if base is not group and issubclass(group, base)]
        inherited = [option.name for base in above for option in base.declared()]
        yield f"### {heading}"
        yield _table(["option", "takes", "default", "meaning"], map(_option, group.declared(without=inherited)))
    for result in RESULTS:
        yield f"## {result.__name__}"
        yield inspect.getdoc(result) or ""
        yield _table(["field", "meaning"], ([f"`{one.name}`", one.meaning] for one in fields_of(result).values()))


def _option(option: Option) -> list[str]:
    default = f"{option.default:,}" if type(option.default) is int else str(option.default or "")
    return [f"`{option.name}`", _names(option.choices) or KINDS.get(option.kind, option.kind), default, option.help]


def _python() -> Iterator[str]:
    yield "# Reference: Python"
    yield "These names in `neo4j_simplelocal` are its whole public interface."
    for name in sorted(sl.__all__, key=lambda name: (name[0].isupper(), name)):
        public = getattr(sl, name)
        yield f"## {name}"
        if not inspect.isclass(public):
            yield from _function(name, public)
            continue
        if public in RESULTS:
            yield f"Its fields are in the [reference of results](reference.md#{name.lower()})."
        else:
            yield inspect.getdoc(public) or ""
        if name.endswith("Graph"):
            yield from _function(name, public.__init__)
        for attribute, method in inspect.getmembers(public, inspect.isroutine):
            if not attribute.startswith("_") and getattr(method, "__module__", "").startswith(sl.__name__):
                yield f"### {name}.{attribute}"
                if public is sl.Neo4jGraph and hasattr(sl.MemoryGraph, attribute):
                    yield f"As [`MemoryGraph.{attribute}`](#memorygraph{attribute})."
                else:
                    yield from _function(attribute, method)


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    signature, parameters = inspect.signature(function), []
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parameters:
            parameters.append("*")
        if parameter.name != "self":
            parameters.append(str(parameter.replace(annotation=parameter.empty)))
    returns = "" if signature.return_annotation == "None" else f" -> {signature.return_annotation}"
    yield f"`{name}({', '.join(parameters)}){returns}`"
    if function.__doc__:
        yield inspect.cleandoc(function.__doc__)
    if "options" in signature.parameters:
        (keywords,) = typing.get_args(typing.get_type_hints(function)["options"])
        yield f"[Options](reference.md#options): {_names(keywords.__annotations__)}."


def _commands(command: click.Command = cli, name: str = "simplelocal") -> Iterator[str]:
    context = click.Context(command)
    yield "# Reference: commands" if command is cli else f"## {name.removeprefix('simplelocal ')}"
    yield f"`{' '.join([name, *command.collect_usage_pieces(context)])}`"
    yield inspect.cleandoc(command.help or "")
    flags = [one for one in command.params if isinstance(one, click.Option)]
    shared = [one.opts[0] for one in flags if one.name in _options.EVERY - {_options.DATABASE.name}]
    if own := [one for one in flags if one.opts[0] not in shared]:
        yield _table(["flag", "meaning"], map(_flag, own))
    if shared:
        yield f"[Options](reference.md#options): {_names(shared)}."
    if isinstance(command, click.Group):
        for inner, subcommand in command.commands.items():
            yield from _commands(subcommand, f"{name} {inner}")


def _flag(flag: click.Option) -> list[str]:
    value = "|".join(getattr(flag.type, "choices", ())) or flag.metavar or flag.type.name.split()[0].upper()
    default = f" The default is {flag.default}." if flag.show_default else ""
    return [f"`{flag.opts[0]}`" if flag.is_flag else f"`{flag.opts[0]} {value}`", f"{flag.help}{default}"]


def _cypher() -> Iterator[str]:
    yield "# Reference: procedures"
    yield "The keys of `config` are [options](reference.md#options), in any case of letters."
    for procedure in PROCEDURES:
        arguments = ", ".join(filter(None, [procedure.argument, procedure.mode and "config = {}"]))
        yield f"## {procedure.name.removeprefix('simplelocal.')}"
        yield f"`{procedure.name}({arguments})`"
        yield re.sub(r"config\.(\w+)", r"`\1`", procedure.description)
        if procedure.options:
            yield f"`config` takes {_names(camel(option.name) for option in procedure.options)}."
        yield _columns(procedure)


def _columns(procedure: Procedure) -> str:
    first = next(other for other in PROCEDURES if other.columns == procedure.columns)
    if first is not procedure:
        name = first.name.removeprefix("simplelocal.")
        return f"Its columns are those of [`{name}`](#{name.replace('.', '').lower()})."
    return _table(["column", "type", "meaning"], map(_column, procedure.columns))


def _column(column: Field) -> list[str]:
    meaning = re.sub(r"`\w+`", lambda name: camel(name[0]), column.meaning)
    return [f"`{camel(column.name)}`", f"`{column.type}`", column.meaning if column.name == "stop_reason" else meaning]


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
