"""`detect --each`: a community for each of many seeds, streamed as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from .. import _options
from .._community import Community, origin_of
from .._errors import GraphChanged, SimpleLocalError, Unavailable, optional, warn
from . import flags as flag
from .connect import in_database
from .output import say
from .results import Results
from .resume import resume
from .seeds import row_names
from .settings import settings_of

if TYPE_CHECKING:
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
    if not seeds:
        raise SimpleLocalError("There are no seeds. Give nodes, --seeds-file or --seeds-label.")
    batch = _Batch(backend, seeds, flags)
    batch.take_up_earlier_output()
    try:
        batch.find()
        batch.write()
    except (Unavailable, GraphChanged, KeyboardInterrupt):
        if flags["output"] is not None:
            say(f"The finished rows are in {flags['output']}. To go on, run the same command with --resume")
        raise
    if batch.failed:
        raise SimpleLocalError(
            f"{batch.failed:,} of {len(seeds):,} seeds failed; their rows say why. The rest are done."
        )
    return 0


class _Batch:
    def __init__(self, backend: Backend, seeds: list[Any], flags: Mapping[str, Any]) -> None:
        self._backend, self._flags, self._path = backend, flags, flags["output"]
        format = flags["format"] or ("csv" if self._path and self._path.suffix.lower() == ".csv" else "jsonl")
        database = None if flags["file"] else in_database(backend).database.name
        self._results = Results(format, settings_of(flags, database))
        self._seed_count = len(seeds)
        self._to_do = {str(name): (seed, name) for seed, name in zip(seeds, row_names(seeds), strict=True)}
        self._writes = flags["write_label"] is not None
        self._to_write: dict[Any, Community] = {}  # one of each
        self.failed = 0

    def take_up_earlier_output(self) -> None:
        if not self._flags["resume"]:
            if self._path is not None and self._path.is_file() and self._path.stat().st_size:
                raise SimpleLocalError(f"{self._path} exists. Give --resume to go on with it, or another --output.")
            return
        lost_members = in_database(self._backend).writer.have_lost_members if self._writes else None
        done = resume(self._path, self._results, self._to_do, lost_members)
        for seed, community in done.items():
            del self._to_do[seed]
            if community is not None:
                self._keep_for_writing(community)
        say(f"Resuming: {len(done):,} of {self._seed_count:,} seeds are done")

    def find(self) -> None:
        from .._calls.dispatch import question_of
        from .._methods.batch.engine import outcomes

        flags, path = self._flags, self._path
        question, seed_sets = question_of(flags, flags["explain"]), [[seed] for seed, _ in self._to_do.values()]
        with ExitStack() as cleanup:
            executor = cleanup.enter_context(_dask(flags["scheduler"])) if flags["scheduler"] else None
            stream = cleanup.enter_context(path.open("a", encoding="utf-8", newline="")) if path else sys.stdout
            self._results.begin(stream, is_file=path is not None)
            found = cleanup.enter_context(closing(outcomes(self._backend, seed_sets, question, executor)))
            done_before = self._seed_count - len(seed_sets)
            bar = tqdm(found, "Seeds", self._seed_count, initial=done_before, unit=" seeds", disable=None)
            for outcome, (_, name) in zip(bar, self._to_do.values(), strict=True):
                self._results.add(stream, name, outcome)
                for message in outcome.warnings:
                    warn(message)
                if not isinstance(outcome.result, Community):
                    self.failed += 1
                elif self._writes:
                    self._keep_for_writing(outcome.result)

    def write(self) -> None:
        if self._to_write:
            write(self._backend, self._to_write.values(), self._flags)

    def _keep_for_writing(self, community: Community) -> None:
        self._to_write.setdefault((community.nodes, origin_of(community).element_ids), community)


def write(backend: Backend, communities: Iterable[Community], flags: Mapping[str, Any]) -> None:
    from .._neo4j.write.labelling import Labelling

    options = _options.pick((_options.WRITE_PROPERTY, _options.MERGE), flags)
    writer = in_database(backend).writer
    label = writer.meant_label(flags["write_label"])
    say(f"Labelled {writer.write(Labelling.of(communities, label, **options)).member_count:,} nodes {label}")


def _dask(address: str) -> Any:
    try:
        return optional("distributed", "dask").Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SimpleLocalError(f"Cannot reach a Dask scheduler at {address} ({error}). Check --scheduler.") from None
