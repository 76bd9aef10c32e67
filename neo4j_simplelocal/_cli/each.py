"""`detect --each`: a community for each of many seeds, streamed as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from .. import _options
from .._community import Community
from .._errors import SimpleLocalError, optional
from .._operations import pick
from . import flags as flag
from .output import say
from .results import Results

if TYPE_CHECKING:
    from ..graphs._reader import Graph

ONLY_WITH_EACH = ("format", "output", "resume", "scheduler", "write_property", "merge")


def with_flags(command: flag.Command) -> flag.Command:
    for decorate in (
        flag.declared([_options.WRITE_PROPERTY, _options.MERGE]),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        click.option("--resume", is_flag=True, help="Skip the seeds that --output already has an answer for."),
        click.option("--output", type=flag.PATH, help="Write the results here instead of to standard output."),
        click.option("--format", type=click.Choice(["jsonl", "csv"]), help="JSON Lines, unless --output ends in .csv."),
        click.option("--each", is_flag=True, help="Find a community for each node by itself."),
    ):
        command = decorate(command)
    return command


def check_flags(flags: Mapping[str, Any]) -> None:
    needs = [(name, "each") for name in ONLY_WITH_EACH]
    for name, needed in (*needs, ("resume", "output"), ("write_property", "write_label"), ("merge", "write_label")):
        if flags.get(name) and not flags[needed]:
            raise click.UsageError(f"{_options.flag(name)} needs {_options.flag(needed)}.")
    if flags.get("each") and (flags["html"] or flags["csv"]):
        raise click.UsageError("--html and --csv show one community. With --each, give --output or --format.")


def run(graph: Graph, seeds: list[Any], flags: Mapping[str, Any]) -> int:
    from ..methods._many import outcomes

    if not seeds:
        raise SimpleLocalError("There are no seeds. Give nodes, --seeds-file or --seeds-label.")
    path, options = flags["output"], _options.check(_options.METHODS["detect"], pick(_options.METHODS["detect"], flags))
    results = Results(flags["format"] or ("csv" if path and path.suffix.lower() == ".csv" else "jsonl"))
    distinct: dict[tuple[Any, ...], Community] = {}  # only if they are to be written
    todo, failed = dict.fromkeys(seeds), 0

    def note(community: Community) -> None:
        if flags["write_label"] is not None:
            distinct.setdefault(community.nodes, community)

    with ExitStack() as cleanup:
        if path is not None and flags["resume"]:
            by_text = {str(seed): seed for seed in seeds}
            for seed, community in results.recover(path):
                if seed in by_text:
                    todo.pop(by_text[seed], None)
                    note(community)
            say(f"Resuming: {len(seeds) - len(todo):,} of {len(seeds):,} seeds are done")
        elif path is not None and path.is_file() and path.stat().st_size:
            raise SimpleLocalError(f"{path} exists. Give --resume to go on with it, or another --output.")
        executor = flags["scheduler"] and cleanup.enter_context(_dask(flags["scheduler"]))
        stream = cleanup.enter_context(path.open("a", encoding="utf-8", newline="")) if path else sys.stdout
        results.begin(stream, is_file=path is not None)
        found = cleanup.enter_context(closing(outcomes(graph, [[seed] for seed in todo], options, executor)))
        bar = tqdm(found, "Seeds", len(seeds), initial=len(seeds) - len(todo), unit=" seeds", disable=None)
        for outcome, seed in zip(bar, todo, strict=True):
            results.add(stream, seed, outcome)
            if isinstance(outcome, Community):
                note(outcome)
            else:
                failed += 1
    if flags["write_label"] is not None and distinct:
        write(graph, distinct.values(), flags)
    if failed:
        raise SimpleLocalError(f"{failed:,} of {len(seeds):,} seeds failed; their rows say why. The rest are done.")
    return 0


def write(graph: Any, communities: Iterable[Community], flags: Mapping[str, Any]) -> None:
    count = graph.write(communities, flags["write_label"], **pick((_options.WRITE_PROPERTY, _options.MERGE), flags))
    say(f"Labelled {count:,} nodes {flags['write_label']}")


def _dask(address: str) -> Any:
    try:
        return optional("distributed", "dask").Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SimpleLocalError(f"Cannot reach a Dask scheduler at {address} ({error}). Check --scheduler.") from None
