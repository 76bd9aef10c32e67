"""Cypher's spelling of options, and a batch's notes."""

import networkx as nx
from support.graphs import in_memory
from support.notices import refused

from neo4j_simplelocal._calls import many, spelling
from neo4j_simplelocal._calls.dispatch import Request
from neo4j_simplelocal._calls.procedures import BATCH, options_of
from neo4j_simplelocal._errors import listening
from neo4j_simplelocal._reading.graph import backend_of


def test_only_a_batch_that_writes_takes_merge():
    assert spelling.from_config(options_of(BATCH, may_write=True), {"MERGE": 0.5}, {}) == {"merge": 0.5}
    for declared in (options_of(BATCH, may_write=False), options_of("detect", may_write=True)):
        with refused("no_such_option", key="merge"):
            spelling.from_config(declared, {"merge": 0.5}, {})


def test_a_batchs_notes_begin_with_its_failures_and_say_each_thing_once():
    seeds, backend = [2, None, 8, 999], backend_of(in_memory(nx.ring_of_cliques(30, 6)))
    outcomes = many.detect_each(backend, seeds, Request.of(BATCH, {"max_reads": 60}).for_each_seed())
    with listening(quiet=True) as heard:
        many.warn_of(seeds, outcomes)
    null, missing, stopped = spelling.PROCEDURE.word_all(heard)
    assert null.startswith("Seed null: Failed")
    assert missing.startswith("Seed 999: Failed")
    assert stopped.startswith("Seed 2 and 1 more: The run reached `maxReads`")
