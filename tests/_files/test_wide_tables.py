"""Tables in which several pairs of columns could be the ends. The true ones are taken, or else offered first."""

import csv
import io
import random

import networkx as nx
import pytest
from support.files import answers, edges_of
from support.notices import refused

import neo4j_simplelocal as sl

KEYS = {"numbers": lambda node: str(4000 + 37 * node), "text": lambda node: f"k{node:03}x"}
# Beside each of these, other columns are headed more like the ends than the true ones are.
DECOYS = {
    "time steps": lambda draw, row, tail, head: {"start": row // 2, "end": row // 2},
    "spans": lambda draw, row, tail, head: {"start": row, "end": row + draw.randint(0, 3)},
    "years": lambda draw, row, tail, head: {"from": draw.randint(1990, 2020), "to": draw.randint(1990, 2020)},
    "balances": lambda draw, row, tail, head: {
        "saldoOrig": f"{draw.random():.3f}",
        "saldoDest": f"{draw.random():.3f}",
    },
    "banks": lambda draw, row, tail, head: {"From Bank": f"B{tail % 3}", "To Bank": f"B{head % 3}"},
    "numbered banks": lambda draw, row, tail, head: {"From Bank": draw.randrange(4), "To Bank": draw.randrange(4)},
    "first names": lambda draw, row, tail, head: {"first_name_1": f"F{row % 3}", "first_name_2": f"F{row % 3}"},
    "goals": lambda draw, row, tail, head: {"home_goals": draw.randrange(4), "away_goals": draw.randrange(4)},
}
# These have no claim against ends that are headed as such.
TRAITS = {
    **{name: DECOYS[name] for name in ("balances", "banks", "first names", "goals")},
    "towns": lambda draw, row, tail, head: {"source_town": f"N{tail % 9}", "target_town": f"N{head % 9}"},
    "ports": lambda draw, row, tail, head: {"src_port": draw.randrange(60000), "dst_port": draw.randrange(60000)},
    "remarks": lambda draw, row, tail, head: {"memo": f"remark {row}", "channel": draw.choice(["wire", "card"])},
}


def table(ends, others, key, size):
    draw = random.Random(size)
    pairs = list(nx.gnm_random_graph(size, 2 * size, size, directed=True).edges)
    draw.shuffle(pairs)
    rows = [
        {**others(draw, row, tail, head), ends[0]: key(tail), ends[1]: key(head), "weight": 1.5}
        for row, (tail, head) in enumerate(pairs)
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue(), [(key(tail), key(head), 1.5) for tail, head in pairs]


@pytest.mark.parametrize("size", [10, 700])
@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("ends", [("Account", "Account.1"), ("konto_von", "konto_nach"), ("wer", "wem")])
@pytest.mark.parametrize("decoy", DECOYS)
def test_a_decoy_is_never_taken_and_the_ends_are_among_the_first_two_offers(save, decoy, ends, key, size):
    content, edges = table(ends, DECOYS[decoy], KEYS[key], size)
    try:
        readings = [edges_of(save(content))]
    except sl.SimpleLocalError as question:
        readings = [edges_of(save(content), **answer) for answer in answers(question)[:2]]
    assert edges in readings


@pytest.mark.parametrize("size", [10, 700])
@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("ends", [("source", "target"), ("sender_id", "receiver_id")])
@pytest.mark.parametrize("trait", TRAITS)
def test_ends_that_a_convention_names_are_taken_with_no_question(save, trait, ends, key, size):
    content, edges = table(ends, TRAITS[trait], KEYS[key], size)
    assert edges_of(save(content)) == edges


def test_copies_are_asked_about(save):
    rows = [f"e{i} (pp) e{i + 1}" for i in range(4)]
    with pytest.raises(sl.SimpleLocalError, match="`source_column`"):
        edges_of(save("name,shared name,weight,selected\n" + "".join(f"{row},{row},1,false\n" for row in rows)))
    with refused("which_ends"):
        sl.MemoryGraph.from_file(save("".join(f"{row},{row}\n" for row in rows)), header="no")


def test_a_number_between_two_columns_of_text_is_no_end(save):
    path = save("eigner,anteil,firma\nA AG,100,B AG\nA AG,100,C AG\nD AG,51,E AG\nD AG,einige,A AG\nF AG,49,E AG\n")
    with pytest.raises(sl.SimpleLocalError) as question:
        edges_of(path)
    assert answers(question.value)[0] == {"source_column": "eigner", "target_column": "firma"}


@pytest.mark.parametrize(
    "rows",
    [
        ["10,A1,20,A2", "20,A2,30,A3", "30,A3,10,A1"],  # one account in each bank
        ["10,A1,10,A1", "20,A2,30,A3", "30,A4,30,A4", "10,A5,10,A5"],  # mostly payments to oneself
    ],
)
def test_one_key_twice_is_offered_before_two_names_of_something_else(save, rows):
    with pytest.raises(sl.SimpleLocalError) as question:
        edges_of(save("\n".join(["From Bank,Account,To Bank,Account", *rows])))
    assert answers(question.value)[0] == {"source_column": "2", "target_column": "4"}


def test_numbers_that_only_sound_like_ends_are_asked_about(save):
    with refused("which_ends"):
        sl.MemoryGraph.from_file(save("id,saldoOrig,saldoDest\n7,5,310\n9,14,980\n"))
