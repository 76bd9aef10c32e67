"""Edge lists and seed lists as people really save them."""

import gzip
import io
from contextlib import suppress

import networkx as nx
import openpyxl
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files import edges_of
from support.graphs import answer, in_memory, planted
from support.notices import having, refused, warned

import neo4j_simplelocal as sl
from neo4j_simplelocal._files.seeds import read_seeds

EDGES = [("007", "NA", 1.5), ("NA", "1e5", 2.0), ("1e5", "Zoë", 0.25), ("Zoë", "007", 10.0)]
BODY = "007,NA,1.5\nNA,1e5,2\n1e5,Zoë,0.25\nZoë,007,10\n"
CLEAN = "source,target,weight\n" + BODY


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def graphml(edges):
    g = nx.DiGraph()
    g.add_weighted_edges_from(edges)
    return "\n".join(nx.generate_graphml(g))


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Payments in March,,\nexported by hand\n\n" + CLEAN,
    "no header": BODY,
    "from and to": "FROM,To,Weight\n" + BODY,
    "columns in another order": "weight,note,target,source\n" + "".join(f"{w},x,{b},{a}\n" for a, b, w in EDGES),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "snap": "# Directed graph\n# FromNodeId\tToNodeId\n" + BODY.replace(",", "  "),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook([["Notes"]], [["A title"], [], ["Source", "Target", "Weight"], *EDGES]),
    "graphml": graphml(EDGES),
    "graphml gzipped": gzip.compress(graphml(EDGES).encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_edges(save, form):
    assert edges_of(save(FORMS[form])) == EDGES


def test_a_guess_is_said(save):
    with warned("header_guessed"):
        assert "2 nodes" in repr(sl.MemoryGraph.from_file(save("x,y\n1,2\n")))
    with warned("read_as_western"):
        sl.MemoryGraph.from_file(save(FORMS["code page"]))


@pytest.mark.parametrize("symmetry", ["symmetric", "general"])
def test_matrix_market(tmp_path, symmetry):
    g = nx.relabel_nodes(planted(), lambda node: node + 1)
    matrix = nx.to_scipy_sparse_array(g, sorted(g))
    scipy.io.mmwrite(tmp_path / "g.mtx", matrix, symmetry=symmetry)
    graph = sl.MemoryGraph.from_file(tmp_path / "g.mtx", key_type="integer", aggregation="single")
    assert answer(sl.detect(graph, [1])) == answer(sl.detect(in_memory(g, "weight"), [1]))


@pytest.mark.parametrize("size", [99, 100])
def test_scipys_matrices_count_each_edge_once_unless_they_are_directed(tmp_path, size):
    ring, path = nx.cycle_graph(size), tmp_path / "g.mtx"
    scipy.io.mmwrite(path, nx.to_scipy_sparse_array(ring))
    assert sorted(sorted(map(int, edge[:2])) for edge in edges_of(path)) == sorted(
        [a + 1, b + 1] for a, b in ring.edges
    )
    directed = nx.DiGraph(ring)
    directed.edges[0, 1]["weight"] = 2
    scipy.io.mmwrite(path, nx.to_scipy_sparse_array(directed))
    assert len(edges_of(path)) == 2 * size


@pytest.mark.parametrize(
    ("content", "message", "option", "first"),
    [
        (
            'from,to,weight\na,b,"1,234"\n',
            having("in_file", place=", line 2") + having("ambiguous_number"),
            {"decimal": "point"},
            ("a", "b", 1234),
        ),
        (
            "from,to\nМосква,Киев\n".encode("cp1251"),
            "invalid_encoding",
            {"encoding": "cp1251"},
            ("Москва", "Киев", None),
        ),
        ("1 2 5 1700000000\n2 3 1 1700000001\n", "which_weight_column", {"weight_column": 3}, ("1", "2", 5)),
        (
            "from,to,weight\na,b,\n",
            having("in_file", place=", line 2") + having("weight_missing_in_file"),
            {"default_weight": 3},
            ("a", "b", 3),
        ),
        ("hero,comic\nX1,B 1\nX2,B 1\n", "header_or_edge", {"header": True}, ("X1", "B 1", None)),
        (workbook([["a", "b"]], [["c", "d"]]), "which_sheet", {"sheet": "Sheet2"}, ("c", "d", None)),
    ],
    ids=range(6),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(save, content, message, option, first):
    with refused(message):
        edges_of(save(content))
    assert edges_of(save(content), **option)[0] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no edges"),
        (CLEAN.encode().replace(b"NA", b"N\xa0A", 1), "line 2: this is not valid utf-8"),
        ("source,target\n", "no edges"),
        (CLEAN + "a,b,-1\n", "line 6: the weight is '-1'"),
        (CLEAN + "a,b,nan\n", "line 6: the weight is 'nan'"),
        (CLEAN + "a,,1\n", "line 6: the target is missing"),
        (CLEAN + "a,b,1,2\n", "line 6: it has 4 fields"),
        (CLEAN + '"a,b,1\n', "line 6.*quotation marks"),
        (CLEAN + "a" * 5000 + ",b,1\n", "line 6: the source is longer"),
        (CLEAN + "a" * 2_000_000, "line 6: the line is longer"),
        (gzip.compress(b"a,b\n" * 30_000_000), "unpacks to over"),
        (gzip.compress(CLEAN.encode())[:-9], "ended before the end"),
        (b"PK\x03\x04 no workbook", "not a zip file"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>', "XML entities"),
        (graphml(EDGES)[:-20], r"this is not valid XML .*line \d+"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "Expected another 1 line"),
    ],
    ids=range(16),
)
def test_a_bad_file_is_refused_with_its_line(save, content, message):
    with pytest.raises(sl.SimpleLocalError, match=message):
        edges_of(save(content))


@pytest.mark.parametrize(
    "content",
    [
        "007\nNA\nZoë, B\n",
        '\r\n 007 \r\n# a remark\r\nNA\r\n"Zoë, B"'.encode("utf-16"),
        "Flagged in March\nRisk;Name\n1;007\n2;NA\n;\n3;Zoë, B\n".encode("utf-8-sig"),
        workbook([["name"], ["007"], ["NA"], [], ["Zoë, B"]]),
    ],
    ids=range(4),
)
@pytest.mark.filterwarnings("ignore:.*is a header")
def test_seed_lists(save, content):
    assert read_seeds(save(content), "name", None) == ["007", "NA", "Zoë, B"]


@st.composite
def damaged(draw):
    matrix = "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 2 1.5\n2 3 1\n"
    sample = draw(st.sampled_from([*FORMS.values(), matrix, ""]))
    content = sample.encode() if isinstance(sample, str) else sample
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        patch = draw(st.binary(max_size=4) | st.text(',;\t \n"#%.-e1٣²<>', max_size=6).map(str.encode))
        content = content[:at] + patch + content[at + draw(st.sampled_from([0, 1, 5, 1000])) :]
    return content


@settings(max_examples=2000)
@given(content=damaged())
@pytest.mark.filterwarnings("ignore::neo4j_simplelocal.SimpleLocalWarning")
def test_any_content_is_read_soundly_or_refused_clearly(save, content):
    with suppress(sl.SimpleLocalError):
        assert all(source and (weight is None or 0 <= weight < 1e309) for source, _, weight in edges_of(save(content)))
    with suppress(sl.SimpleLocalError):
        assert all(read_seeds(save(content), None, None))
