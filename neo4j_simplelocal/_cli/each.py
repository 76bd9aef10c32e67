"""`detect --each`: a community for each of many seeds, streamed as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from .. import _options
from .._community import Community, Reason, origin_of
from .._errors import SimpleLocalError, optional
from . import flags as flag
from .connect import in_database
from .output import say
from .results import Results
from .seeds import row_names

if TYPE_CHECKING:
    from .._methods.many import Outcome
    from .._reading.reader import Backend

ONLY_WITH_EACH = ("format", "output", "resume", "scheduler", "write_property", "merge")


def with_flags(command: flag.Command) -> flag.Command:
    for decorate in (
        flag.declared([_options.WRITE_PROPERTY, _options.MERGE]),
        click.option("--no-share-login", is_flag=True, help="Let Dask's workers log in from their own environment."),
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
    needs += [("resume", "output"), ("no_share_login", "scheduler")]
    for name, needed in (*needs, ("write_property", "write_label"), ("merge", "write_label")):
        if flags.get(name) and not flags[needed]:
            raise click.UsageError(f"{_options.flag(name)} needs {_options.flag(needed)}.")
    if flags.get("each") and (flags["html"] or flags["csv"]):
        raise click.UsageError("--html and --csv show one community. With --each, give --output or --format.")


def run(backend: Backend, seeds: list[Any], flags: Mapping[str, Any]) -> int:
    from .._methods.many import outcomes

    if not seeds:
        raise SimpleLocalError("There are no seeds. Give nodes, --seeds-file or --seeds-label.")
    declared = _options.METHODS["detect"]
    path, options = flags["output"], _options.check(declared, _options.pick(declared, flags))
    format = flags["format"] or ("csv" if path and path.suffix.lower() == ".csv" else "jsonl")
    results = Results(format, with_connectors=bool(flags["member_labels"]), with_explanation=flags["explain"])
    todo = {str(name): (seed, name) for seed, name in zip(seeds, row_names(seeds), strict=True)}
    to_write: dict[Any, Community] = {}
    failed = 0

    def keep_for_writing(community: Community) -> None:
        if flags["write_label"] is not None:
            to_write.setdefault((community.nodes, origin_of(community).element_ids), community)

    if flags["resume"]:
        for text, community in results.recover(path):
            if todo.pop(text, None):
                keep_for_writing(community)
        say(f"Resuming: {len(seeds) - len(todo):,} of {len(seeds):,} seeds are done")
    elif path is not None and path.is_file() and path.stat().st_size:
        raise SimpleLocalError(f"{path} exists. Give --resume to go on with it, or another --output.")

    with ExitStack() as cleanup:
        executor = cleanup.enter_context(_dask(flags["scheduler"])) if flags["scheduler"] else None
        stream = cleanup.enter_context(path.open("a", encoding="utf-8", newline="")) if path else sys.stdout
        results.begin(stream, is_file=path is not None)
        seed_sets = [[seed] for seed, _ in todo.values()]
        found = cleanup.enter_context(closing(outcomes(backend, seed_sets, options, executor)))
        bar = tqdm(found, "Seeds", len(seeds), initial=len(seeds) - len(todo), unit=" seeds", disable=None)
        for outcome, (_, name) in zip(bar, todo.values(), strict=True):
            outcome, reasons = _explained(backend, outcome) if flags["explain"] else (outcome, None)
            results.add(stream, name, outcome, reasons)
            if isinstance(outcome, Community):
                keep_for_writing(outcome)
            else:
                failed += 1
    if to_write:
        write(backend, to_write.values(), flags)
    if failed:
        raise SimpleLocalError(f"{failed:,} of {len(seeds):,} seeds failed; their rows say why. The rest are done.")
    return 0


def _explained(backend: Backend, outcome: Outcome) -> tuple[Outcome, list[Reason] | None]:
    from .._reading.graph import explain

    try:
        return outcome, explain(backend, outcome) if isinstance(outcome, Community) else None
    except SimpleLocalError as error:
        return error, None


def write(backend: Backend, communities: Iterable[Community], flags: Mapping[str, Any]) -> None:
    from .._neo4j.labelling import Labelling

    options = _options.pick((_options.WRITE_PROPERTY, _options.MERGE), flags)
    writer = in_database(backend).writer
    label = writer.meant_label(flags["write_label"])
    say(f"Labelled {writer.write(Labelling.of(communities, label, **options)):,} nodes {label}")


def _dask(address: str) -> Any:
    try:
        return optional("distributed", "dask").Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SimpleLocalError(f"Cannot reach a Dask scheduler at {address} ({error}). Check --scheduler.") from None
