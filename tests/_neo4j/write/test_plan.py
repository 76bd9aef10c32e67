"""The plan of a write, with no server: from a request and a state to what changes."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import neo4j_simplelocal as sl
from neo4j_simplelocal._community import Origin, community_id, member_refs
from neo4j_simplelocal._neo4j.definition import Definition
from neo4j_simplelocal._neo4j.write.edits import PropertyInUse
from neo4j_simplelocal._neo4j.write.history import Stamp
from neo4j_simplelocal._neo4j.write.known import Known
from neo4j_simplelocal._neo4j.write.labelling import Labelling
from neo4j_simplelocal._neo4j.write.plan import planned
from neo4j_simplelocal._neo4j.write.record import Record
from neo4j_simplelocal._neo4j.write.sight import Node, Sight
from neo4j_simplelocal._neo4j.write.state import State
from neo4j_simplelocal._options import WriteOptions


def result(nodes, verdict="clear"):
    """Of `detect` from the first of these. Node 7 has the key 7 and the element id "e7"."""
    nodes = tuple(nodes)
    ids = tuple(f"e{node}" for node in nodes)
    origin = Origin("detect", (), nodes[:1], key_property="k", names=nodes, element_ids=ids, seed_element_ids=ids[:1])
    stop = "max_reads" if verdict == "unknown" else "converged"
    strength = {"clear": 2.0, "weak": 0.5}.get(verdict, 0.0)
    figures = (1.0, 9.0, 0.1, None, 1, True, stop, True, sl.Work())
    return sl.Community(nodes, (), *figures, verdict=verdict, strength=strength, _origin=origin)


class Store:
    """Forty nodes and their records, as plain values that each plan is applied to."""

    def __init__(self):
        keys = {f"e{k}": Known(f"e{k}", "k", k, True, ("Node",)) for k in range(40)}
        self.nodes = {id: Node(known, ["Node"], {"k": known.value}) for id, known in keys.items()}
        self.records = {}

    def write(self, results, label="Ring", **options):
        options = {"write_label": label, "write_property": "ids"} | options
        return self._carry_out(Labelling.of(results, Definition(key_property="k"), WriteOptions.of(options)))

    def clear(self, label="Ring"):
        return self._carry_out(Labelling.of_record(self.records[label], operation="clear"))

    def _carry_out(self, labelling):
        members = {ref: ref.element_id for one in labelling.labelled for ref in member_refs(one)}
        own = [record for label, record in self.records.items() if label == labelling.label]
        sharers = [record for label, record in self.records.items() if label != labelling.label]
        self.plan = planned(labelling, State(Stamp("user", 0), Sight(dict(self.nodes)), members, own, sharers))
        for edit in self.plan.edits:
            labels, properties = set(self.nodes[edit.element_id].labels), dict(self.nodes[edit.element_id].properties)
            if edit.label is not None:
                labels = labels | {labelling.label} if edit.label else labels - {labelling.label}
            for name, ids in edit.ids.items():
                properties[name] = [id for id in properties.get(name) or () if id not in ids.take_out] + ids.put_in
            properties = {name: value for name, value in properties.items() if value != []}
            self.nodes[edit.element_id] = self.nodes[edit.element_id]._replace(labels=labels, properties=properties)
        self.records.pop(labelling.label, None)
        if self.plan.record is not None:
            self.records[labelling.label] = Record("record", self.plan.record)
        return self.plan.written.change

    def labelled(self, label="Ring"):
        return [node.known.value for node in self.nodes.values() if label in node.labels]

    def ids(self, key):
        return self.nodes[f"e{key}"].properties.get("ids")


@pytest.mark.parametrize(
    ("verdict", "alone", "in_a_batch", "with_no_threshold"),
    [("clear", True, True, True), ("weak", True, False, True), ("none", False, False, False)],
)
def test_what_each_verdict_labels(verdict, alone, in_a_batch, with_no_threshold):
    found = result(range(4), verdict)
    requests = [(found, {}), ([found], {}), ([found], {"min_strength": 0})]
    counts = [Store().write(results, **options).node_count for results, options in requests]
    assert counts == [4 * alone, 4 * in_a_batch, 4 * with_no_threshold]


def test_a_weak_set_that_was_asked_for_is_labelled_in_a_list_too():
    found = result(range(4), "weak")
    improved = replace(found, _origin=replace(found._origin, method="improve"))
    assert Store().write([improved, result(range(10, 14), "weak")]).joined == (0, 1, 2, 3)


def test_a_seed_that_fails_keeps_its_members_and_their_id_until_it_answers():
    store = Store()
    store.write([result(range(4)), result(range(10, 14))])
    id = store.ids(0)
    for _ in range(2):
        change = store.write([result([0], "unknown"), result(range(10, 13))])
        assert (change.failed, store.labelled(), store.ids(3)) == ((0,), [0, 1, 2, 3, 10, 11, 12], id)
    change = store.write([result([0], "none"), result(range(10, 13))])
    assert (change.failed, change.left) == ((), (0, 1, 2, 3))


def test_a_stored_none_whose_run_was_cut_short_is_a_failure_too():
    store = Store()
    store.write([result(range(4)), result(range(10, 14))])
    stored = replace(result(range(2), "none"), stop_reason="timeout")
    assert (store.write([stored, result(range(10, 14))]).failed, len(store.labelled())) == ((0,), 8)


@pytest.mark.parametrize(("now", "keeps"), [(range(8), True), (range(9), False), (range(2), True), ([0, 1, 9], False)])
def test_a_community_keeps_its_id_while_it_overlaps_its_former_self_by_half(now, keeps):
    store = Store()
    store.write(result(range(4)))
    change = store.write(result(now))
    assert store.ids(0) == [community_id(range(4) if keeps else now)]
    assert bool(change.moved) != keeps


def test_an_id_that_no_node_has_had_is_not_passed_on():
    store = Store()
    store.write(result(range(4)), write_property=None)
    change = store.write(result(range(5)))
    assert (store.ids(0), change.moved) == ([community_id(range(5))], ())


def test_the_closest_part_of_a_split_keeps_the_id_and_the_rest_have_moved():
    store = Store()
    store.write([result(range(10))])
    change = store.write([result(range(7, 10)), result(range(7))])
    assert (store.ids(0), store.ids(9)) == ([community_id(range(10))], [community_id(range(7, 10))])
    assert (change.joined, change.left, change.moved, store.plan.adds_history) == ((), (), (7, 8, 9), True)


def test_an_id_that_has_drifted_away_is_not_given_twice():
    store = Store()
    for first in range(5):
        store.write([result(range(first, first + 4))])
    store.write([result(range(4, 8)), result(range(4))])
    assert store.ids(7) == [community_id(range(4))] != store.ids(0)


def test_labels_that_share_an_id_take_it_off_once_neither_needs_it():
    store = Store()
    for members in (range(4), range(5)):
        for label in ("Ring", "Twin"):
            store.write(result(members), label)
    store.write(result(range(4)), "Ring")
    assert store.ids(4) == store.ids(0) == [community_id(range(4))]
    store.write(result(range(4)), "Twin")
    assert store.ids(4) is None


def test_a_value_of_the_users_refuses_the_plan():
    store = Store()
    store.nodes["e2"].properties["ids"] = ["mine"]
    with pytest.raises(PropertyInUse):
        store.write(result(range(4)))


SETS = st.lists(st.integers(0, 11), min_size=2, max_size=6, unique=True)
BATCHES = st.lists(st.tuples(SETS, st.sampled_from(["clear", "weak", "none", "unknown"])), min_size=1, max_size=3)


@given(st.lists(st.tuples(st.sampled_from(["Ring", "Other"]), BATCHES, st.sampled_from([None, 0.5])), max_size=6))
def test_any_writes_agree_with_their_changes_repeat_as_nothing_and_clear_to_nothing(writes):
    store = Store()
    for label, batch, merge in writes:
        results = [result(nodes[:1] if verdict == "unknown" else nodes, verdict) for nodes, verdict in batch]
        before = set(store.labelled(label))
        change = store.write(results, label, merge=merge)
        after = set(store.labelled(label))
        found = {node for nodes, verdict in batch if verdict == "clear" for node in nodes}
        assert (set(change.joined), set(change.left)) == (after - before, before - after)
        assert found <= after <= (found | before if change.failed else found)
        assert all(store.ids(node) for node in after)
        again = store.write(results, label, merge=merge)
        assert (again.joined, again.left, again.moved) == ((), (), ())
        assert change.failed or (store.plan.edits, store.plan.adds_history) == ([], False)
    for label in list(store.records):
        store.clear(label)
    assert [(set(node.labels), set(node.properties)) for node in store.nodes.values()] == [({"Node"}, {"k"})] * 40
