"""Times `detect_many` for `many`, with whichever package PYTHONPATH names. Pickles come in and go out by pipe."""

import pickle
import sys
import time

import neo4j

import neo4j_simplelocal as sl


def main() -> None:
    uri, auth, options, warm_up, seed_sets = pickle.load(sys.stdin.buffer)
    with neo4j.GraphDatabase.driver(uri, auth=auth) as driver:
        graph = sl.Neo4jGraph(driver, **options)
        sl.detect_many(graph, warm_up)
        started = time.perf_counter()
        found = sl.detect_many(graph, seed_sets)
        seconds = time.perf_counter() - started
    if not all(isinstance(one, sl.Community) for one in found):
        sys.exit("A seed failed.")
    pickle.dump(seconds, sys.stdout.buffer)


if __name__ == "__main__":
    main()
