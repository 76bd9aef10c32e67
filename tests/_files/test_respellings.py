"""Each kind of table, saved in other ways, gives the same edges. If it does not, the reader says something."""

import csv
import io

import pytest
from support.files import edges_of, read_all, spelled

import neo4j_simplelocal as sl

NAMES = ["ant", "bee", "cow", "doe", "elk", "émeu"]
PAIRS = [(0, 1, 1.5), (0, 2, 2.0), (1, 2, 0.25), (2, 3, 7.0), (3, 4, 12.5), (3, 5, 1.0), (4, 5, 3.0)]
EDGES = [[NAMES[tail], NAMES[head], weight] for tail, head, weight in PAIRS]
NUMBERS = [[tail + 1, head + 1, weight] for tail, head, weight in PAIRS]
CELLS = {(tail, head): weight for a, b, weight in EDGES for tail, head in ((a, b), (b, a))}

# The header, if there is one, and the rows.
TABLES = {
    "headed": (["source", "target", "weight"], EDGES),
    "bare": ([], EDGES),
    "bare numbers": ([], NUMBERS),
    "bare pairs": ([], [row[:2] for row in NUMBERS]),
    "browser": (["a.name", "type(r)", "b.name", "r.weight"], [[a, "KNOWS", b, weight] for a, b, weight in EDGES]),
    "admin": ([":START_ID(P)", "weight:float", ":END_ID(P)"], [[a, weight, b] for a, b, weight in NUMBERS]),
    "apoc": (["_id", "_start", "_end", "weight"], [[i] for i in range(1, 7)] + [["", *row] for row in NUMBERS]),
    "triples": ([], [[a, "pp", b] for a, b, _ in EDGES]),
    "r": (["", "V1", "V2", "V3"], [[i, *row] for i, row in enumerate(NUMBERS, 1)]),
    "pandas": (["0", "1", "2"], EDGES),
    "matrix": (["", *NAMES], [[tail, *(CELLS.get((tail, head), 0.0) for head in NAMES)] for tail in NAMES]),
    "adjacency": ([], [[name, *(b for a, b, _ in EDGES if a == name)] for name in NAMES]),
}


def written(
    header, rows, delimiter=",", number=str, case=str, above=(), between=(), encoding="utf-8", **dialect
) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, **dialect)
    writer.writerows([*above, *([list(map(case, header))] if header else [])])
    for row in rows:
        writer.writerows([[number(cell) if isinstance(cell, float) else cell for cell in row], *between])
    return text.getvalue().encode(encoding)


SPELLINGS = {
    "tabs": {"delimiter": "\t"},
    "pipes": {"delimiter": "|"},
    "semicolons and decimal commas": {"delimiter": ";", "number": lambda value: str(value).replace(".", ",")},
    "spaces": {"delimiter": " ", "quoting": csv.QUOTE_NONNUMERIC},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "utf-16": {"encoding": "utf-16", "delimiter": "\t"},
    "byte-order mark": {"encoding": "utf-8-sig"},
    "code page": {"encoding": "cp1252"},
    "cr": {"lineterminator": "\r"},
    "capitals": {"case": str.upper},
    "title case": {"case": str.title},
    "exponents": {"number": "{:.3E}".format},
    "no trailing zeros": {"number": "{:g}".format},
    "empty rows": {"above": [[]], "between": [[], ["", ""]]},
    "a title": {"above": [["Our network in March"], []]},
    "details of the export": {"above": [["Exported", "2024-03-01"], ["Filter", "none"], []]},
}
# Above rows that have no header, these could be edges.
UNCLEAR = {(table, "details of the export") for table, (header, _) in TABLES.items() if not header}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("table", TABLES)
def test_a_respelled_table_is_not_misread_in_silence(save, table, spelling):
    expected = spelled(read_all(save(written(*TABLES[table]))))
    assert len(expected.split()) == len(PAIRS)
    path = save(written(*TABLES[table], **SPELLINGS[spelling]))
    if (table, spelling) in UNCLEAR:
        with pytest.raises((sl.SimpleLocalError, sl.SimpleLocalWarning)):
            read_all(path)
    else:
        assert spelled(edges_of(path)) == expected
