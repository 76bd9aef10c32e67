"""`discover`: the cases of a whole graph."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from .._community import Case, Cases, as_community
from .._errors import SimpleLocalError
from .._fields import as_json
from .._names import printable
from .._notices import Notice, listing
from .._options import DiscoverOptions, ExplainOptions, GraphOptions, WriteOptions
from . import files, labels
from . import flags as flag
from .connect import dask_client, in_database, opened_graph
from .output import print_json, say
from .results import write_cases, write_overview
from .settings import settings_of

if TYPE_CHECKING:
    from .._methods.discover import Discovery
    from .._reading.reader import Backend
    from .._reading.subgraph import Subgraph
    from .journal import Journal

MOST_NAMED = 6  # members in a line of the table


@click.command()
@flag.declared(DiscoverOptions.declared(), GraphOptions.declared(), WriteOptions.declared(without=["merge"]))
@flag.as_json
@click.option("--output", type=flag.PATH, help="Save the cases here: as CSV if it is named so, else as JSON Lines.")
@click.option("--resume", is_flag=True, help="Go on with the unfinished scan for --output.")
@files.html
@files.new_files
@flag.cluster
@flag.declared(ExplainOptions.declared())
@flag.connection
@flag.graph_file
def discover(**flags: Any) -> None:
    """Rank the clear communities of a whole graph, with no seeds."""
    from .._calls.kinds import warn_if_mixed
    from .._methods.discover import Discovery

    options, how = DiscoverOptions.among(flags), WriteOptions.among(flags)
    flag.check_needs(flags, resume="output", no_share_login="scheduler")
    if flags["properties"] and not (flags["explain"] or flags["html"]):
        raise click.UsageError("--properties adds to the rows of --explain or --html. Give one of those.")
    if how.min_strength is not None and how.name is None:
        raise click.UsageError("--min-strength needs --write-label or --write-property.")
    with files.with_outputs(flags) as flags, opened_graph(flags) as backend:
        journal = flags["output"] and _journal(backend, flags)
        discovery = Discovery(backend, options)
        total = len(discovery.starts)
        if journal and journal.path.exists():
            for page in journal.pages():
                discovery.add(page)
            say(f"Resuming: {total - len(discovery.starts):,} of {total:,} pages are done")
        try:
            cases = _finished(discovery, total, journal, flags["scheduler"])
            _show(backend, cases, flags)
            if flags["html"]:
                write_overview(backend, cases, flags)
            if not flags["file"]:
                warn_if_mixed(in_database(backend), map(as_community, cases), options)
            if how.name is not None:
                labels.write_found(backend, cases, how)
        except (SimpleLocalError, KeyboardInterrupt):
            if journal and journal.path.exists():
                say(f"The finished pages are in {journal.path}. To go on from there, add {files.to_resume(flags)}")
            raise
    if journal:
        journal.path.unlink(missing_ok=True)


def _journal(backend: Backend, flags: Mapping[str, Any]) -> Journal:
    from .journal import Journal

    store = None if flags["file"] else in_database(backend).store_id()
    asked = settings_of(flags, store, DiscoverOptions.declared(without=["limit"]))
    journal = Journal(flags["output"], asked)
    if journal.path.exists() and not flags["resume"]:
        raise SimpleLocalError(Notice("scan_unfinished", path=journal.path))
    if not journal.path.exists() and flags["output"].is_file() and flags["output"].stat().st_size:
        raise SimpleLocalError(Notice("scan_output_exists", path=flags["output"]))
    return journal


def _finished(discovery: Discovery, total: int, journal: Journal | None, scheduler: str | None) -> Cases:
    with ExitStack() as cleanup:
        executor = cleanup.enter_context(dask_client(scheduler)) if scheduler else None
        done, pages = total - len(discovery.starts), cleanup.enter_context(closing(discovery.pages(executor)))
        for page in tqdm(pages, "Scanning", total, initial=done, unit=" pages", smoothing=0.05, disable=None):
            if journal:
                journal.add(page)
    return discovery.cases()


def _show(backend: Backend, cases: Sequence[Case], flags: Mapping[str, Any]) -> None:
    from .._reading.reasons import reasons
    from . import summary

    def row(case: Case) -> dict[str, Any]:
        if not flags["explain"]:
            return as_json(case)
        return as_json(case) | {"explanation": list(map(as_json, reasons(_subgraph(backend, case, flags))))}

    rows: Iterable[dict[str, Any]] = map(row, cases)
    if flags["as_json"]:
        rows = list(rows)  # Each explanation is read once, also if it is saved too.
    if flags["output"] is not None:
        write_cases(flags["output"], rows, bool(flags["explain"]))
    if flags["as_json"]:
        print_json(rows)
    elif flags["output"] is None and cases:
        click.echo(f"{'case':<12}  {'strength':>8}  {'size':>6}  members")
        for case in cases:
            members = listing(case.nodes, MOST_NAMED, printable)
            click.echo(f"{case.id}  {case.strength:>8.3g}  {len(case.nodes):>6,}  {members}")
            if flags["explain"]:
                click.echo(f"\n{summary.explanation(_subgraph(backend, case, flags))}\n")
    where = f" in {flags['output']}" if flags["output"] else ""
    say(f"Ranked {len(cases):,} case{'s' * (len(cases) != 1)}{where}")


def _subgraph(backend: Backend, case: Case, flags: Mapping[str, Any]) -> Subgraph:
    from .._reading.reasons import NEAR
    from .._reading.subgraph_reader import read_subgraph

    return read_subgraph(backend, as_community(case), NEAR, properties=flags["properties"])
