"""python -m benchmarks [OPTIONS] [NAMES]"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from pathlib import Path

import click

from neo4j_simplelocal._sandbox.artifacts import cache_folder

from . import (
    context,
    database,
    discovery,
    farms,
    files,
    growth,
    labels,
    loading,
    many,
    many_types,
    mri,
    recovery,
    remote,
    revision,
    sharing,
    solver,
    steering,
    threads,
    triage,
)
from .scans import PAPER_SHAPE, Scan

NAMES = (
    "solver",
    "recovery",
    "steering",
    "triage",
    "farms",
    "labels",
    "context",
    "related",
    "discover",
    "scale",
    "sharing",
    "revision",
    "remote",
    "database",
    "growth",
    "types",
    "mri",
    "many",
    "threads",
    "load",
    "files",
)
EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--work", type=click.Path(path_type=Path), help="Where stores and pictures go; else the cache folder.")
@click.option("--data", type=EXISTING, help="Public graphs: a subfolder each, as docs/performance.md says.")
@click.option(
    "--against", default="3b77b27", help="revision, many, labels: the commit to compare with; else version 0.1's."
)
@click.option("--stores", default=3, type=click.IntRange(2, 5), help="growth: how many, each ten times the last.")
@click.option("--seeds", default=75, type=click.IntRange(1), help="mri: how many voxels of the target are given.")
@click.option("--scan", type=EXISTING, help="mri: your own NIfTI scan.")
@click.option("--mask", type=EXISTING, help="mri: the target in that scan.")
@click.option("--shape", type=(int, int, int), help=f"mri: resample to this shape. The paper's is {PAPER_SHAPE}.")
def main(
    names: tuple[str, ...],
    work: Path | None,
    data: Path | None,
    against: str,
    stores: int,
    seeds: int,
    scan: Path | None,
    mask: Path | None,
    shape: tuple[int, int, int] | None,
) -> None:
    """Run the named benchmarks, or all of them. Each ratio is of two things measured side by side."""
    if (scan is None) != (mask is None):
        raise click.UsageError("Give --scan and --mask together.")
    doubts = (
        "Found no community|No community has|Every relationship of|The answer|The set is only|The write passed|Seed "
        "|The run stopped at nodes|A thing of|Found .* related"
    )
    warnings.filterwarnings("ignore", doubts)  # Trials meet seeds of every kind.
    folder = (work or cache_folder() / "benchmarks").resolve()
    folder.mkdir(parents=True, exist_ok=True)

    def chosen_scan() -> Scan:
        whole = Scan.from_files(scan, mask) if scan and mask else Scan.atlas()
        return whole.resampled(shape) if shape else whole if scan else whole.cropped()

    benchmarks: dict[str, Callable[[], None]] = {
        "solver": lambda: solver.run(data),
        "recovery": lambda: recovery.run(data),
        "steering": lambda: steering.run(data),
        "triage": lambda: triage.run(folder, data),
        "farms": lambda: farms.run(folder, data),
        "context": lambda: context.run(folder, data),
        "related": lambda: context.precision(data),
        "discover": lambda: discovery.run(folder, data),
        "scale": lambda: discovery.at_scale(folder),
        "labels": lambda: labels.run(folder, against),
        "sharing": lambda: sharing.run(folder, data),
        "revision": lambda: revision.run(folder, data, against),
        "remote": lambda: remote.run(folder),
        "database": lambda: database.run(folder),
        "growth": lambda: growth.run(folder, folder / "growth.png", stores),
        "types": lambda: many_types.run(folder),
        "mri": lambda: mri.run(folder, chosen_scan(), seeds, folder / "mri.png"),
        "many": lambda: many.run(folder, against),
        "threads": threads.run,
        "load": lambda: loading.run(folder),
        "files": lambda: files.run(folder),
    }
    for name in names or NAMES:
        print(f"\n## {name}", flush=True)
        benchmarks[name]()


if __name__ == "__main__":  # Dask's workers import this module.
    main()
