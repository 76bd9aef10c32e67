"""`detect` in memory beside that of another commit: time, reads and recovery."""

from __future__ import annotations

import io
import os
import pickle
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Any

import numpy as np

from . import graphs
from .measure import overlap, table, target
from .stores import Array

ROOT = Path(__file__).parents[1]
TRIALS, TURNS = 40, 2


def checkout(work: Path, revision: str) -> Path:
    """The package as it was at a commit."""

    def git(*arguments: str) -> bytes:
        done = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE, check=False)
        return sys.exit(f"Cannot read the commit {revision!r}. Check --against.") if done.returncode else done.stdout

    commit = git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    folder = work / f"revision-{commit}"
    if not folder.exists():
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit, "neo4j_simplelocal"))) as archive:
            archive.extractall(folder, filter="data")
    return folder


def in_child(source: Path, script: str, job: object) -> Any:
    """What a script of this folder answers, with the package in `source`."""
    answer = subprocess.run(
        [sys.executable, "-P", "-W", "ignore", Path(__file__).with_name(script)],
        input=pickle.dumps(job),
        env=os.environ | {"PYTHONPATH": str(source)},
        stdout=subprocess.PIPE,
        check=True,
    )
    return pickle.loads(answer.stdout)


def measure(source: Path, sample: graphs.Sample) -> Array:
    """Milliseconds, reads and F1 of each trial, by the package in `source`."""
    trials = sample.trials(TRIALS)
    answers = in_child(source, "revision_child.py", (sample.matrix, [seeds for seeds, _ in trials]))
    runs = zip(answers, trials, strict=True)
    return np.array([(1e3 * seconds, reads, overlap(nodes, truth)[2]) for (seconds, reads, nodes), (_, truth) in runs])


def run(work: Path, data: Path | None, revision: str) -> None:
    sources, rows, times = (checkout(work, revision), ROOT), [], []
    for sample in graphs.with_communities(data, weighted=True):
        figures = np.min([[measure(source, sample) for source in sources] for _ in range(TURNS)], axis=0)
        then, now = np.median(figures, axis=1)
        f1_then, f1_now = figures[:, :, 2].mean(axis=1)
        rows.append((sample.name, now[0], then[0] / now[0], now[1] / then[1], f1_then, f1_now))
        times.append(figures[:, :, 0])
    table(["graph", "median ms", "speed-up", "reads, now over then", "F1 then", "F1 now"], rows)
    then, now = np.median(np.concatenate(times, axis=1), axis=1)
    target(f"the median call, {revision} over now", then / now, least=2)
    f1_then, f1_now = np.mean([row[-2:] for row in rows], axis=0)
    target(f"mean F1, now over the {f1_then:.3f} of {revision}", f1_now / f1_then, least=1)
