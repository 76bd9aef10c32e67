"""With `through`, a run gives what it would if the members were tied to their things themselves."""

import random
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.notices import having, refused, warned
from support.servers import with_older_cypher
from support.sharing import DEAD_ENDS, Shared, ViaInMemory, assert_same, generated

import neo4j_simplelocal as sl

pytestmark = pytest.mark.filterwarnings(
    "ignore:Found no community|The set is only|Every relationship of|A thing of", DEAD_ENDS
)

ALL, ACCOUNTS = {"via": ["*"]}, {"through": ["Account"]}
WEIGHTED = {"relationship_weight_property": "weight"}


def behind(flat, *labels):
    """The same store, in which a client's relationships start at one of its two chains of nodes with these labels."""
    made, draw, ends = Shared(), random.Random(0), defaultdict(list)
    made.labels = dict(flat.labels)
    for client in 2 * [id for id, label in flat.labels.items() if label == "Client"]:
        ends[client].append(client)
        for label in labels:
            made.relationships.append((ends[client][-1], "OWNS", made.add(label), 3))
            ends[client][-1] = len(made.labels) - 1
    for tail, kind, head, weight in flat.relationships:
        made.relationships.append(
            (draw.choice(ends.get(tail, [tail])), kind, draw.choice(ends.get(head, [head])), weight)
        )
    return made


def owning(count):
    """Clients, and an account for each."""
    made = Shared(count)
    return made, [made.share([client], "Account") for client in range(count)]


@pytest.mark.parametrize("labels", [["Account"], ["Account", "Session"]])
def test_every_method_gives_what_it_does_with_the_things_at_the_members(db, labels):
    flat = generated(0)
    made = behind(flat, *labels).store(db)
    for of_graph, building in [({}, {}), (WEIGHTED, {"weigh": lambda kind, weight: weight})]:
        graph, whole = made.graph(db, **of_graph), sl.MemoryGraph(ViaInMemory(flat, **building))
        for method, nodes, options in [
            (sl.improve, range(8, 20), {"keep": [100]}),
            (sl.detect, [9], {}),
            (sl.detect, [77], {"size": 16}),
            (sl.pagerank, [9], {"tolerance": 0.01, "damping": 0.8}),
        ]:
            assert_same(method(graph, nodes, through=labels[::-1], **options), method(whole, nodes, **options, **ALL))


@with_older_cypher
@pytest.mark.filterwarnings("ignore:The run reached")
def test_a_batch_gives_and_counts_what_single_runs_do(every_db):
    graph, seeds = behind(generated(1), "Account").store(every_db).graph(every_db), range(0, 240, 40)
    for budget in ({}, {"max_reads": 9000}):
        with ThreadPoolExecutor(1) as one_thread:
            batch = sl.detect_many(graph, [[seed] for seed in seeds], executor=one_thread, **ACCOUNTS, **budget)
            assert batch == [sl.detect(graph, [seed], **ACCOUNTS, **budget) for seed in seeds]
    assert sl.detect(graph, [0], **ACCOUNTS).work.queries <= 28


def test_a_joint_account_is_shared_and_so_are_its_things(db):
    made = Shared(9)
    account = made.share([0, 1], "Account")
    phone = made.share([account])
    graph = made.store(db).graph(db)
    assert sl.detect(graph, [0], via=["Phone"], **ACCOUNTS).connectors == (account, phone)
    assert sl.detect(graph, [0], exclude=[account], **ACCOUNTS).nodes == (0,)


@pytest.mark.parametrize("labels", [["Account"], ["Account", "Transaction"]])
def test_a_transaction_is_shared_by_its_parties_and_can_be_filtered(db, labels):
    made, accounts = owning(9)
    small, large = ([made.share([accounts[0], accounts[other]], "Transaction") for _ in range(3)] for other in (1, 2))
    made.store(db)
    db.run("MATCH (t:Transaction) SET t.amount = CASE WHEN t.id IN $large THEN 900 ELSE 5 END", large=large)
    found = sl.detect(made.graph(db), [0], through=labels)
    assert (found.nodes, found.connectors) == ((0, 1, 2), (*small, *large))
    filtered = made.graph(db, node_filter="NOT n:Transaction OR n.amount > 200")
    assert sl.detect(filtered, [0], through=labels).nodes == (0, 2)
    assert sl.detect(made.graph(db), accounts[:1], via=["Transaction"], through=["Transaction"]).nodes == tuple(
        accounts[:3]
    )


def test_a_payment_between_accounts_is_one_between_their_members_with_a_real_path(db):
    made, accounts = owning(9)
    phones = [made.share(accounts[:2]) for _ in range(2)]
    for _ in range(3):
        made.pay(accounts[2], accounts[1], 40)
    graph = made.store(db).graph(db)
    rows = {row.node: row for row in graph.explain(sl.detect(graph, [0], **ACCOUNTS), properties=["weight"])}
    assert rows[2].links == (sl.Link(1, None, "PAID", True, {"weight": 40}),) * 3
    assert rows[0].links == tuple(sl.Link(1, phone, "HAS", None, {"weight": 1}) for phone in phones)
    assert db.one(
        "MATCH (c:Client {id: 0}) CALL simplelocal.detect.explain([c], {through: 'Account'}) "
        "YIELD node, path WHERE node.id = 2 RETURN [n IN nodes(path) | n.id]"
    ) in [[0, 9, phone, 10, 1, 10, 11, 2] for phone in phones]


def test_the_owner_of_a_busy_account_beside_a_ring_is_read_only_in_part(db):
    made, accounts = owning(5)
    for _ in range(3):
        made.share(accounts[:4])
    made.share([accounts[0], accounts[4]], "Transaction")
    graph, reads = made.store(db).graph(db), []
    for _ in range(2):
        db.run(
            "MATCH (shop:Account {id: 9}) UNWIND range(1, 2000) AS i "
            "CREATE (shop)<-[:HAS]-(:Transaction)<-[:HAS]-(:Account)<-[:HAS]-(:Client)"
        )
        found = sl.improve(graph, range(4), epsilon=1, **ACCOUNTS)
        assert (found.nodes, found.optimal) == ((0, 1, 2, 3), True)
        reads.append(found.work.relationships_read)
    assert reads[1] - reads[0] == 2000  # The account's own row, in which its owner is to be found.


def test_a_things_limit_counts_its_members(db):
    made, accounts = owning(202)
    few = made.share(accounts[:200], "Network")
    made.share(accounts[:201], "Network")
    device = made.share([0, 1, *[2] * 3000], "Device")
    graph = made.store(db).graph(db)
    assert sl.improve(graph, range(3), epsilon=9, **ACCOUNTS).connectors == (few, device)
    db.run("MATCH (c {id: 2}), (device:Device) UNWIND range(1, 7000) AS i CREATE (c)-[:HAS]->(device)")
    assert sl.improve(graph, range(3), epsilon=9, **ACCOUNTS).connectors == (few,)


@pytest.mark.parametrize("via", [["*"], ["Phone"]])
def test_a_run_that_stops_at_accounts_names_the_option(db, via):
    made, accounts = owning(9)
    for _ in range(2):
        made.share([0, 1])
        made.share([accounts[0], accounts[2]])
    graph = made.store(db).graph(db)
    with warned("things_lead_on", through=["Account"]):
        assert sl.detect(graph, [0], via=via).nodes == (0, 1)
    found = sl.detect(graph, [0], via=via, **ACCOUNTS)
    assert (found.nodes, found.warnings) == ((0, 1, 2), ())


@pytest.mark.parametrize("others", [1, 300])
def test_a_run_names_the_label_of_records_from_another_source(db, others):
    made = Shared(9)
    billed = [made.add("Billing") for _ in range(others)]
    for _ in range(3):
        made.share([0, *billed])
    graph = made.store(db).graph(db)
    with pytest.warns(sl.SimpleLocalWarning):
        (advice,) = (one for one in sl.detect(graph, [0], via=["Phone"]).warnings if one.has("others_share_things"))
    assert [part.values["member_labels"] for part in advice.parts() if "labels" in part.values] == [
        ["Client", "Billing"]
    ]
    found = sl.detect(graph, [0], via=["Phone"], member_labels=["Client", "Billing"])
    assert found.nodes == ((0, 9) if others == 1 else (0,))


@pytest.mark.parametrize(("others", "code"), [("Client", "things_too_common"), ("Billing", "others_share_things")])
def test_the_limit_is_blamed_only_where_it_has_left_a_seed_alone(db, others, code):
    made = Shared(1)
    made.share([0, *(made.add(others) for _ in range(300))])
    (result,) = sl.detect_many(made.store(db).graph(db), [[0]], via=["Phone"])
    codes = {part.code for warning in result.warnings for part in warning.parts()}
    assert codes == {"several", "seeds_alone", "alone_without_things", code}


def test_the_advice_leads_along_a_chain_of_labels(db):
    flat, asked = Shared(9), {"via": ["Phone"]}
    for _ in range(3):
        flat.share([0, 1])
    graph = behind(flat, "Account", "Session").store(db).graph(db)
    for _ in range(2):
        (found,) = sl.detect_many(graph, [[0]], **asked)
        (advice,) = (part for warning in found.warnings for part in warning.parts() if part.code == "things_lead_on")
        asked["through"] = advice.values["through"]
    assert sl.detect(graph, [0], **asked).nodes == (0, 1)


def test_single_transactions_hold_a_farm_together_as_payments_do(db):
    made = Shared(40)
    for funded in range(1, 30):
        made.share([0, funded], "Transaction")
    found = sl.detect(made.store(db).graph(db), [5], through=["Transaction"])
    assert (found.nodes, found.verdict) == (tuple(range(30)), "clear")


def test_what_cannot_be_asked(db):
    made, accounts = owning(2)
    graph = made.store(db).graph(db)
    with refused(having("name_absent", option="through", meant="Account")):
        sl.detect(graph, [0], through=["Acount"])
    with refused("has_via_label", option="through"):
        sl.detect(graph, accounts[:1], **ACCOUNTS)
    with refused("too_many_names"):
        sl.detect(graph, [0], through=list("ABCDEFGHI"))
    with refused("option_needs_store", option="through"):
        sl.detect(sl.MemoryGraph.from_scipy([[0, 1], [1, 0]]), [0], **ACCOUNTS)
