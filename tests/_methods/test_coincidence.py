"""With `via`, one shared value is taken for a coincidence, and no record makes one case of two people."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
from support.graphs import f1
from support.sharing import Shared, ViaInMemory

import neo4j_simplelocal as sl

pytestmark = pytest.mark.filterwarnings("ignore:Found no community|The set is only")

ALL = {"via": ["*"]}
TWO_PEOPLE = 2 * [(0, 1), (0, 1, 4), (2, 3), (2, 3, 4)]


def sharing(things, clients=10):
    made = Shared(clients)
    for owners in things:
        made.share(owners)
    return made


def in_memory(*arguments):
    return sl.MemoryGraph(ViaInMemory(sharing(*arguments)))


def test_one_chance_match_does_not_join_two_pairs():
    graph = in_memory([(0, 1)] * 4 + [(2, 3)] * 4 + [(1, 2), (3, 4)])
    found = [sl.detect(graph, [seed], **ALL) for seed in range(5)]
    assert [one.nodes for one in found] == [(0, 1), (0, 1), (2, 3), (2, 3), (4,)]
    assert [one.verdict for one in found] == ["clear"] * 4 + ["none"]


def test_things_picked_at_random_make_no_community():
    draw, owners = random.Random(0), [[] for _ in range(900)]
    for client in range(1500):
        for thing in draw.sample(owners, 3):
            thing.append(client)
    graph = in_memory(owners, 1500)
    verdicts = [sl.detect(graph, [seed], **ALL).verdict for seed in range(50)]
    assert verdicts.count("clear") <= 1
    assert verdicts.count("none") >= 42
    assert sl.improve(graph, max(owners, key=len), epsilon=9, **ALL).verdict == "weak"


def test_records_with_no_duplicate_or_one_are_told_apart():
    draw, people, values = random.Random(0), [range(3 * i, 3 * i + 2) for i in range(400)], {}
    people += [range(3 * i + 2, 3 * i + 3) for i in range(400)]
    for records in people:
        for field, variety in enumerate([150, 400, 1000, 2000, 5000, 5000]):
            value = draw.randrange(variety)
            values.setdefault((field, value), []).extend(record for record in records if draw.random() < 0.85)
    graph = in_memory(values.values(), 1200)
    scores = [f1(sl.detect(graph, [records[0]], **ALL).nodes, set(records)) for records in people[::10]]
    assert sum(scores) / len(scores) > 0.95


def test_a_ring_whose_pairs_share_one_thing_each_is_clear():
    draw = random.Random(0)
    graph = in_memory([*combinations(range(6), 2), *(draw.sample(range(300), 2) for _ in range(300))], 300)
    found = sl.detect(graph, [0], **ALL)
    assert (found.nodes, found.verdict) == (tuple(range(6)), "clear")


@pytest.mark.parametrize("things", [[range(9)], [(i, (i + 1) % 5) for i in range(5)]])
def test_a_set_of_coincidences_that_is_cut_off_is_weak(things):
    found = sl.detect(in_memory(things), [0], **ALL)
    assert (set(found.nodes), found.verdict) == (set().union(*things), "weak")


def test_a_record_that_fits_two_people_is_in_the_case_and_the_community_of_each(db):
    graph = sharing(TWO_PEOPLE).store(db).graph(db)
    results = sl.detect_many(graph, [[seed] for seed in range(5)], **ALL)
    cases = sl.cases(results)
    assert results[4].nodes == (0, 1, 2, 3, 4)
    assert sorted((case.nodes, case.seeds) for case in cases) == [((0, 1, 4), (0, 1, 4)), ((2, 3, 4), (2, 3, 4))]
    graph.write(results, "Duplicate", write_property="people", merge=0.5)
    written = dict(db.run("MATCH (n:Duplicate) RETURN n.id, n.people"))
    assert written == {id: sorted(case.id for case in cases if id in case.nodes) for id in range(5)}
    assert graph.refresh("Duplicate").number is None


def cases_of(sets_by_seed):
    graph = in_memory([], 12)
    alone = {seed: sl.detect(graph, [seed]) for seed in sets_by_seed}
    results = [replace(alone[seed], nodes=nodes, verdict="clear", strength=2.0) for seed, nodes in sets_by_seed.items()]
    assert sl.cases(results) == sl.cases(results[::-1])
    return sorted(case.nodes for case in sl.cases(results))


def test_cases_are_split_only_by_more_seeds_than_join_them_and_lose_nobody():
    ring = tuple(range(10))
    halves = {0: ring[:5], 9: ring[5:]}
    assert cases_of(halves | {1: ring, 2: ring, 3: ring}) == [ring]
    assert cases_of({0: (0, 4), 2: (2, 4), 4: (0, 2, 4)}) == [(0, 4), (2, 4)]
    assert cases_of({0: (0, 1), 2: (2, 3), 4: (0, 1, 2, 3, 4, 7)}) == [(0, 1, 4), (2, 3, 4), (4, 7)]
    twice = {0: (0, 1, 4, 5), 1: (0, 1, 4, 5), 2: (2, 3, 4, 5), 4: tuple(range(6)), 5: tuple(range(6))}
    assert cases_of(twice) == [(0, 1, 4, 5), (2, 3, 4, 5)]
