"""With `via`, those who are only beside a ring are left out of it."""

from itertools import combinations

import pytest
from support.sharing import Shared

import neo4j_simplelocal as sl

pytestmark = pytest.mark.filterwarnings("ignore:The set is only")

RING, HOUSEMATES = tuple(range(6)), (6, 7)


def ring_with_housemates():
    """Every two of the ring share two phones. Client 0 shares an address and a tablet with two others."""
    made = Shared(60)
    for pair in 2 * list(combinations(RING, 2)):
        made.share(pair)
    for label in ("Address", "Device"):
        made.share([0, *HOUSEMATES], label)
    made.share([1, *range(7, 60)], "Network")
    return made


def test_housemates_are_near_a_ring_and_not_in_it_unless_they_are_kept(db):
    graph = ring_with_housemates().store(db).graph(db)
    found = sl.detect(graph, [3], via=["*"])
    assert (found.nodes, found.verdict, found.optimal) == (RING, "clear", True)
    assert {row.node for row in graph.explain(found) if row.role == "near"} >= set(HOUSEMATES)
    assert sl.detect(graph, [3], via=["*"], keep=[6]).nodes == (*RING, 6)


def test_a_housemates_alert_is_far_weaker_than_a_members(db):
    graph = ring_with_housemates().store(db).graph(db)
    member, housemate = sl.detect_many(graph, [[3], [6]], via=["*"])
    assert housemate.strength - 1 < (member.strength - 1) / 2


def test_one_pair_that_shares_very_much_does_not_make_the_rest_a_fringe(db):
    made = ring_with_housemates()
    for _ in range(12):
        made.share([4, 5], "Device")
    assert sl.detect(made.store(db).graph(db), [3], via=["*"]).nodes == RING
