"""Rewrites a label for `labels`, with whichever package PYTHONPATH names. Pickles come in and go out by pipe."""

import pickle
import sys
import time
from itertools import cycle

import neo4j_simplelocal as sl


def main() -> None:
    uri, auth, options, references, seconds = pickle.load(sys.stdin.buffer)
    with sl.Neo4jGraph.connect(uri, auth, **options) as graph:
        communities = cycle([sl.improve(graph, reference) for reference in references])
        graph.write(next(communities), "Busy")
        writes, end = 0, time.monotonic() + seconds
        while time.monotonic() < end:
            graph.write(next(communities), "Busy")
            writes += 1
        graph.clear("Busy")
    pickle.dump(writes, sys.stdout.buffer)


if __name__ == "__main__":
    main()
