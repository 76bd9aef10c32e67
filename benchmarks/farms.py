"""Real fraud: how well `detect` finds reported farms of accounts, and tells them from honest users."""

from __future__ import annotations

from pathlib import Path

import neo4j
import numpy as np

import neo4j_simplelocal as sl
from neo4j_simplelocal._sandbox.server import Sandbox

from .measure import overlap, table, target
from .records import Records
from .stores import Store
from .triage import area_under_curve

FARM_TRIALS, HONEST_TRIALS = 400, 1000


def numbers(path: Path) -> list[int]:
    return list(map(int, path.read_text().split()))


def transfers(folder: Path) -> Records:
    """The members are the users, who are listed as flagged or innocent. The other nodes are addresses."""
    edges = np.loadtxt(folder / "edges.tsv", np.int64, usecols=(0, 1))
    users = {*numbers(folder / "flagged.txt"), *numbers(folder / "innocent.txt")}
    labels = ["User" if node in users else "Address" for node in range(max(edges.max(), *users) + 1)]
    farms = [list(map(int, line.split())) for line in (folder / "communities.txt").read_text().splitlines()]
    return Records(folder.name, labels, [(tail, head, "SENT") for tail, head in edges.tolist()], farms)


def measure(driver: neo4j.Driver, folder: Path) -> None:
    data = transfers(folder)
    ids, trials = data.store(driver), data.trials(FARM_TRIALS)
    innocent = np.random.default_rng(0).choice(numbers(folder / "innocent.txt"), HONEST_TRIALS, replace=False)

    def detect(seeds: list[int]) -> list[sl.Community]:
        results = sl.detect_many(sl.Neo4jGraph(driver), [[ids[seed]] for seed in seeds], member_labels=["User"])
        communities = [result for result in results if isinstance(result, sl.Community)]
        assert len(communities) == len(seeds)
        return communities

    guilty, honest = detect([seed for seed, _ in trials]), detect(innocent.tolist())
    pairs = zip(guilty, trials, strict=True)
    f1 = float(np.mean([overlap(found.nodes, [ids[node] for node in farm])[2] for found, (_, farm) in pairs]))
    clear = [float(np.mean([found.verdict == "clear" for found in group])) for group in (guilty, honest)]
    area = area_under_curve(guilty, honest)
    table(
        ["", "F1", "farms' seeds clear", "honest users clear", "area under the curve"], [[data.name, f1, *clear, area]]
    )
    target("F1", f1, least=0.72)
    target("the share of the farms' seeds that are clear", clear[0], least=0.75)
    target("the share of the honest users that are clear", clear[1], most=0.15)
    target("the area under the curve of strength", area, least=0.88)


def run(work: Path, data: Path | None) -> None:
    folders = [path.parent for path in sorted(data.glob("*/flagged.txt"))] if data else []
    if not folders:
        print("This needs --data, with a subfolder that has flagged.txt.")
        return
    with Store(Sandbox(work / "farms"), "User").running("2g") as driver:
        for folder in folders:
            measure(driver, folder)
