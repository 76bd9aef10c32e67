"""A hint names flags that work, and only ones that change the answer."""

import json
import random
import re
import shlex
from itertools import combinations

from support.bank import RING, small_bank
from support.sharing import Shared

KEY = ["--key-property", "id"]


def hints(db, *command):
    """The answer, and each hint with its flags and the answer that they give."""
    done = db.cli(*command, *KEY, "--json")
    answer, found = json.loads(done.stdout)["nodes"], {}
    for text, promise, flags in re.findall(r"^Hint: (.*) \((.* community.*)\), give (.*)$", done.stderr, re.M):
        other = json.loads(db.cli(*command, *KEY, "--json", *shlex.split(flags)).stdout)
        given = f"a {other['verdict']} community of {len(other['nodes'])}"
        assert promise == ("no community" if other["verdict"] == "none" else given)
        assert other["nodes"] != answer
        found[flags] = text, other["nodes"]
    assert len(found) == done.stderr.count("Hint:")
    return answer, found


def test_a_result_of_several_kinds_points_to_via(db):
    small_bank(db)
    _, found = hints(db, "detect", 0)
    assert found["--via '*' --member-labels Client"][1] == list(RING)  # All of its nodes have the label Node.
    db.run("MATCH (n) REMOVE n:Node")
    assert hints(db, "detect", 0)[1]["--via '*'"][1] == list(RING)
    assert hints(db, "detect", 0, "--via", "*") == (list(RING), {})


def test_a_reference_set_with_things_in_it_gets_member_labels_instead(db):
    small_bank(db)
    command = ["improve", 0, 2000, *range(100, 140), "--keep", 2000]
    assert "--member-labels Client" in hints(db, *command)[1]


def test_a_hub_of_another_kind_is_named(db):
    made = Shared(400)
    for client in range(400):
        made.pay(client, (client + 10) % 400)
    for first in range(0, 400, 5):
        for pair in combinations(range(first, first + 5), 2):
            made.pay(*pair)
    shop = made.share(range(0, 120), "Shop")
    made.store(db)
    answer, found = hints(db, "detect", 0, "--size", 100)
    text, members = found["--max-degree 100"]
    assert text.startswith(f"The hub {shop} holds the set together: it has 120 relationships")
    assert shop in set(answer) - set(members)


def test_a_main_character_is_never_taken_for_a_hub(db):
    made = Shared(400)
    for other in range(1, 60):
        made.pay(0, other)
    for client in range(1, 400):
        made.pay(client, client % 399 + 1)
    made.store(db)
    answer, found = hints(db, "detect", 30, "--size", 60)
    assert (0 in answer, found) == (True, {})


def test_a_ring_that_only_knows_each_other_is_found_by_its_types(db):
    """Each has a phone whose many calls hold the first answer together."""
    draw, made = random.Random(0), Shared(120)
    for client in range(120):
        phone = made.share([client])
        calls = [made.add("Call") for _ in range(6)]
        made.relationships += [(call, "CALLER", phone, 1) for call in calls]
        made.relationships += [(a, "FOLLOWS", b, 1) for a, b in combinations(calls, 2)]
        made.relationships += [(client, "MADE", call, 1) for call in calls]
        made.relationships.append((client, "KNOWS", draw.randrange(120), 1))
    made.relationships += [(a, "KNOWS", b, 1) for a, b in combinations(range(6), 2)]
    made.store(db)
    answer, found = hints(db, "detect", 0)
    text, members = found["--relationship-types KNOWS"]
    assert not set(answer) >= set(range(6))
    assert re.match(r"The set is held together by CALLER, FOLLOWS, .* and leaks by KNOWS \(100% of the cut\)", text)
    assert set(members) >= set(range(6)) <= set(found["--via '*'"][1])
    narrowed = db.cli("detect", 0, *KEY, "--relationship-types", "KNOWS,MADE,FOLLOWS").stderr
    assert "change your flag to --relationship-types KNOWS\n" in narrowed


def test_trials_stay_within_the_runs_budget(db):
    small_bank(db)
    reads = json.loads(db.cli("detect", 0, *KEY, "--json").stdout)["work"]["relationships_read"]
    assert hints(db, "detect", 0, "--max-reads", reads + 10)[1] == {}
