"""Times `detect` for `revision`, with whichever package PYTHONPATH names. Pickles come in and go out by pipe."""

import pickle
import sys
import time

import neo4j_simplelocal as sl


def main() -> None:
    matrix, seed_sets = pickle.load(sys.stdin.buffer)
    graph, runs = sl.MemoryGraph.from_scipy(matrix), []
    sl.explore(graph, seed_sets[0])  # loads the kernels
    for seeds in seed_sets:
        started = time.perf_counter()
        found = sl.detect(graph, seeds)
        runs.append((time.perf_counter() - started, found.work.relationships_read, found.nodes))
    pickle.dump(runs, sys.stdout.buffer)


if __name__ == "__main__":
    main()
