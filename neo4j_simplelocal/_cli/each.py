"""`detect --each`: a community for each of many seeds, streamed as they come."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from .._community import CLEAR, NONE, UNKNOWN, WEAK, Case, Community, origin_of
from .._errors import GraphChanged, SimpleLocalError, Unavailable, warn
from .._fields import as_json
from .._notices import Notice
from .._options import CASE_MERGE, CaseOptions, DetectOptions, ExplainOptions, WriteOptions
from . import files, labels
from . import flags as flag
from .collected import Collected
from .connect import dask_client, in_database
from .output import say
from .results import Results, format_of, write_cases, write_overview
from .resume import Use, resume
from .seeds import row_names
from .settings import settings_of

if TYPE_CHECKING:
    from .._methods.batch.tasks import Outcome
    from .._reading.reader import Backend

ONLY_WITH_EACH = ("format", "output", "resume", "scheduler", "merge", "cases")
REPEATED = ("each", "nodes", "seeds_file", "seeds_label", "skip_missing", "merge", "min_strength", "format")


def with_flags(command: flag.Command) -> flag.Command:
    for decorate in (
        flag.declared(CaseOptions.declared(without=["min_strength"])),
        flag.cluster,
        click.option("--resume", is_flag=True, help="Skip the seeds that --output already has an answer for."),
        click.option("--output", type=flag.PATH, help="Write the results here instead of to standard output."),
        click.option(
            "--cases", type=flag.PATH, help="Rank the communities in this file, with those that overlap as one."
        ),
        click.option("--format", type=click.Choice(["jsonl", "csv"]), help="JSON Lines, unless --output ends in .csv."),
        click.option("--each", is_flag=True, help="Find a community for each node by itself."),
    ):
        command = decorate(command)
    return command


def check_flags(flags: Mapping[str, Any]) -> None:
    flag.check_needs(flags, **dict.fromkeys(ONLY_WITH_EACH, "each"))
    flag.check_needs(flags, resume="output", no_share_login="scheduler")
    writes = WriteOptions.among(flags).name is not None
    ranks = flags.get("each") and (flags["cases"] or flags["html"])
    if flags["min_strength"] is not None and not (writes or ranks):
        raise click.UsageError(
            "--min-strength needs --write-label or --write-property, or with --each --cases or --html."
        )
    if flags["properties"] and not (flags["explain"] or flags["csv"] or flags["html"]):
        raise click.UsageError("--properties adds to the rows of --explain, --csv or --html. Give one of those.")
    if flags.get("merge") and not (writes or ranks):
        raise click.UsageError("--merge needs --write-label, --write-property, --cases or --html.")
    if flags.get("each") and flags["csv"]:
        raise click.UsageError("--csv lists one community. With --each, give --output or --cases.")


def run(backend: Backend, seeds: list[Any], flags: Mapping[str, Any]) -> int:
    if not seeds:
        raise SimpleLocalError(Notice("no_seeds_given"))
    if flags["cases"] or flags["html"]:  # A write then joins the same communities, so that it stores the cases' ids.
        flags = {**flags, "merge": flags["merge"] or CASE_MERGE}
    batch = _Batch(backend, seeds, flags)
    batch.take_up_earlier_output()
    try:
        batch.find()
        batch.report()
        batch.write()
    except (Unavailable, GraphChanged, KeyboardInterrupt):
        if flags["output"] is not None:
            more = files.to_resume(flags)
            say(f"The finished rows are in {flags['output']}. To go on, run the same command with {more}")
        raise
    if batch.skipped == len(seeds):
        raise SimpleLocalError(Notice("all_seeds_missing"))
    if batch.skipped:
        warn(Notice("seeds_skipped", count=batch.skipped, total=len(seeds)))
    if failed := len(batch.failures):
        raise SimpleLocalError(Notice("batch_seeds_failed", count=failed, total=len(seeds)))
    return 0


class _Batch:
    def __init__(self, backend: Backend, seeds: list[Any], flags: Mapping[str, Any]) -> None:
        from .._calls.dispatch import Request

        self._backend, self._flags, self._path = backend, flags, flags["output"]
        self._request = Request.of("detect", flags)
        format = flags["format"] or format_of(self._path)
        database = None if flags["file"] else in_database(backend).database.name
        recorded = DetectOptions.declared(without=["skip_missing"]) + ExplainOptions.declared()
        self._results = Results(format, settings_of(flags, database, recorded))
        self._seeds, self._seed_count = seeds, len(seeds)
        self._to_do = {str(name): (seed, name) for seed, name in zip(seeds, row_names(seeds), strict=True)}
        self._writes = self._request.write.name is not None
        self._ranks = bool(flags["cases"] or flags["html"])
        self._collected = Collected(for_page=bool(flags["html"])) if self._writes or self._ranks else None
        self._verdicts: Counter[str | None] = Counter()
        self._said: set[Notice] = set()
        self.failures: list[tuple[Any, Notice]] = []  # seeds, each with the cause
        self.skipped = 0

    def take_up_earlier_output(self) -> None:
        from .._methods.batch.tasks import Outcome

        if not self._flags["resume"]:
            if self._path is not None and self._path.is_file() and self._path.stat().st_size:
                raise SimpleLocalError(Notice("output_exists", path=self._path))
            return
        lost_members = in_database(self._backend).writer.have_lost_members if self._writes else None
        needs_strength = self._ranks or bool(self._flags["min_strength"])
        use = Use(
            self._collected is not None, needs_strength, lost_members, self._drawn if self._flags["html"] else None
        )
        done = resume(self._path, self._results, self._to_do, use)
        results = list(done.values())
        if use.needs_members and not self._flags["file"]:
            results = in_database(self._backend).with_keys(results)
        for name, result in zip(done, results, strict=True):
            self._note(self._to_do.pop(name)[0], Outcome(result))
        say(f"Resuming: {len(done):,} of {self._seed_count:,} seeds are done")

    def find(self) -> None:
        from .._methods.batch.engine import outcomes

        flags, path = self._flags, self._path
        question, seed_sets = self._request.for_each_seed(), [[seed] for seed, _ in self._to_do.values()]
        with ExitStack() as cleanup:
            executor = cleanup.enter_context(dask_client(flags["scheduler"])) if flags["scheduler"] else None
            stream = cleanup.enter_context(path.open("a", encoding="utf-8", newline="")) if path else sys.stdout
            self._results.begin(stream, is_file=path is not None)
            found = cleanup.enter_context(closing(outcomes(self._backend, seed_sets, question, executor)))
            done_before = self._seed_count - len(seed_sets)
            bar = tqdm(found, "Seeds", self._seed_count, initial=done_before, unit=" seeds", disable=None)
            for outcome, (seed, name) in zip(bar, self._to_do.values(), strict=True):
                self._results.add(stream, name, outcome)
                self._note(seed, outcome)

    def report(self) -> None:
        kinds = {
            CLEAR: "clear",
            WEAK: "weak",
            NONE: "with no community",
            UNKNOWN: "unknown",
            None: "with no verdict recorded",
        }
        if tally := [f"{self._verdicts[kind]:,} {words}" for kind, words in kinds.items() if self._verdicts[kind]]:
            say(f"Verdicts: {', '.join(tally)}")
        if not (self._ranks and self._collected):
            return
        found = self._ranked(self._collected.results)
        if (path := self._flags["cases"]) is not None:
            write_cases(path, map(as_json, found))
            say(f"Ranked {len(found):,} case{'s' * (len(found) != 1)} in {path}")
        if self._flags["html"] is not None:
            write_overview(self._backend, found, self._flags, *REPEATED)

    def write(self) -> None:
        from .._neo4j.write.labelling import Labelling

        if self._writes and self._collected is not None and (found := self._collected.communities):
            backend, asked = in_database(self._backend), self._request
            graph = backend.definition
            labelling = Labelling.of_batch(found, self._seeds, self.failures, graph, asked.options, asked.write)
            labels.write(backend.writer, labelling)

    def _ranked(self, results: Sequence[Community | SimpleLocalError]) -> list[Case]:
        from .._methods.cases import cases

        return cases(results, merge=self._request.write.merge, min_strength=self._request.write.min_strength)

    def _drawn(self, finished: Sequence[Community]) -> list[bool]:
        """Whether each leads to a case that the page may draw. Failing that the first does, to tell it the question."""
        from .._page.overview import to_draw

        seeds = {seed for case in to_draw(self._ranked(finished)) for seed in case.seeds}
        return [origin_of(one).seeds[0] in seeds if seeds else i == 0 for i, one in enumerate(finished)]

    def _note(self, seed: Any, outcome: Outcome) -> None:
        """Each row has its own warnings, so a piece of advice is printed only for the first seed that gets it."""
        for notice in outcome.warnings:
            if (advice := outcome.for_any_seed(notice)) not in self._said:
                self._said.add(advice)
                warn(notice)
        failure = outcome.failure
        if outcome.lacks_seeds and self._request.options.skip_missing:
            self.skipped += 1
        elif failure is not None:
            self.failures.append((seed, failure))
        if isinstance(found := outcome.result, Community):
            self._verdicts[UNKNOWN if failure else found.verdict] += 1
        if self._collected is not None:
            self._collected.add(seed, outcome)
