"""Files of nodes and of relationships, as they are staged for `load`."""

import datetime
import decimal
import math
import re

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from support.notices import having, refused, warned

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli.load_arguments import inputs_of
from neo4j_simplelocal._files.loads.staging import stage_graph
from neo4j_simplelocal._options import LoadOptions
from neo4j_simplelocal._staged.stage import new_stage

LOOP = "source,target\na,a\n"


def properties(fields, values):
    """A value that the server constructs is a pair with its function's name."""
    given = [(field, value) for field, value in zip(fields, values, strict=True) if value is not None]
    return {name: (constructor, value) if constructor else value for (name, constructor, *_), value in given}


@pytest.fixture
def staged(tmp_path, monkeypatch):
    """The nodes, as labels and properties, and the relationships. A text with a line break is a file's content."""
    monkeypatch.chdir(tmp_path)

    def saved(stem, files):
        for number, file in enumerate([files] if isinstance(files, str) else files):
            name, content = re.fullmatch(r"(\w+=)?(.*)", file, re.DOTALL).groups("")
            if "\n" in content:
                (tmp_path / f"{stem}{number}.csv").write_text(content, "utf-8")
            yield f"{name}{stem}{number}.csv" if "\n" in content else file

    def stage(nodes, relationships=LOOP, **options):
        inputs = inputs_of(saved("n", nodes)), inputs_of(saved("r", relationships))
        with new_stage() as file:
            stage_graph(file, *inputs, LoadOptions.of(options))
            nodes = sorted(
                ((row, shape) for shape in file.shapes for batch in file.nodes(shape, 2) for row in batch),
                key=lambda pair: pair[0][0],
            )
            found = [
                (":".join(labels), {shape.key.property: key} | properties(shape.fields, values))
                for (_, _, key, labels, *values), shape in nodes
            ]
            file.note_element_ids((row[1], f"{shape.key.label}:{row[2]!r}") for row, shape in nodes)
            joined = [
                (f"{source[0]} {type} {target[0]}", properties(layout, values))
                for layout in file.layouts
                for batch in file.relationships(layout, 2)
                for _, source, target, type, count, _, *values in batch
                for _ in range(count)
            ]
            assert (len(found), len(joined)) == (file.node_count, file.row_count)
            return found, joined

    return stage


def column(staged, heading, *cells, id="id", **options):
    mark = options.get("delimiter", "\t")
    rows = [[id, heading], *([key, cell] for key, cell in zip("abcdefghijklmnop", cells, strict=False))]
    nodes, _ = staged("".join(mark.join(row) + "\n" for row in rows), LOOP.replace(",", mark), **options)
    return [node.get(re.split(r":(?=\w+(?:\W.*)?$)", heading)[0]) for _, node in nodes]


@pytest.mark.parametrize("name", ["", "id"])
@pytest.mark.parametrize("id_type", ["int", "long", "short", "byte", "Integer"])
def test_an_id_type_of_whole_numbers_gives_integer_keys(staged, name, id_type):
    nodes, _ = staged(f"{name}:ID{{id-type:{id_type}}}\n1\n", ":START_ID,:END_ID\n1,1\n")
    assert nodes == [("Node", {"id": 1})]


def test_neo4j_admins_headers(staged):
    people = "k:ID(P),:LABEL,zip,age:int,tags:string[],x:IGNORE\n1,Client;Vip,12345,30,a;b,z\n2,Client,,,,\n"
    shops = ':ID(S){id-type:long},"dc:title:string"\n1,Shop one\n'
    links = ":START_ID(P),:END_ID(S),:TYPE,weight\n1,1,PAID,2\n1,1,PAID,2\n2,1,,\n"
    assert staged([people, shops], "SAW=" + links) == (
        [
            ("Client:Vip", {"k": "1", "zip": "12345", "age": 30, "tags": ["a", "b"]}),
            ("Client", {"k": "2"}),
            ("S", {"id": 1, "dc:title": "Shop one"}),
        ],
        [*[("Client:'1' PAID S:1", {"weight": 2})] * 2, ("Client:'2' SAW S:1", {})],
    )


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [
        ("x:LONG", "-9223372036854775808", -(2**63)),
        ("x:int", "3.0", 3),
        ("x:double", "-1.5E-3", -0.0015),
        ("x:float", "NaN", None),
        ("x:boolean", "TRUE", True),
        ("x:int[]", "1; 2", [1, 2]),
        ("x:vector{dimensions:2}", "1;2.5", [1, 2.5]),
    ],
)
def test_a_declared_type(staged, heading, cell, value):
    assert column(staged, heading, cell, id=":ID") == [value]


@pytest.mark.parametrize(
    ("type", "cell"),
    [
        *(("int", cell) for cell in ("1.5", "NA", "9223372036854775808", "1_0")),
        *(("float", cell) for cell in ("1,5", "1_0", "x")),
        ("float[]", "1;NaN"),
        ("boolean", "maybe"),
    ],
)
def test_a_cell_that_is_not_of_its_type_is_refused_with_advice_that_works(staged, type, cell):
    with pytest.raises(sl.SimpleLocalError, match=r"n0\.csv, line 3: 'x' is .* head the column 'x:string'"):
        column(staged, f"x:{type}", "", cell, id=":ID")
    assert column(staged, "x:string", "", cell, id=":ID") == [None, cell]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "-20", "", "NA"], [1, -20, None, None]),
        (["1", "2.5", "1e-05", "1.234"], [1.0, 2.5, 1e-5, 1.234]),
        (["0.5", "1.234e-05"], [0.5, 1.234e-05]),
        (["01.02.2024", "03.04.2024"], [("date", "2024-02-01"), ("date", "2024-04-03")]),
        (["1", "-inf"], [1.0, -math.inf]),
        *(
            (cells, [("date", "2024-02-01"), ("date", "2024-01-31")])
            for cells in (
                ["01/02/2024", "31/01/2024"],
                ["2/1/2024", "1/31/2024"],
                ["1.2.2024", "31.01.2024"],
                ["2024/02/01", "2024-01-31"],
                ["01-FEB-2024", "Jan 31, 2024"],
            )
        ),
        (["1/31/2024 9:05"], [("localdatetime", "2024-01-31T09:05:00")]),
        (["true", "FALSE"], [True, False]),
        (["2024-01-31"], [("date", "2024-01-31")]),
        (
            ["2024-01-31", "2024-01-31 10:00"],
            [("localdatetime", "2024-01-31"), ("localdatetime", "2024-01-31T10:00")],
        ),
        (["2024-01-31T10:00:00.5+01:00"], [("datetime", "2024-01-31T10:00:00.5+01:00")]),
        *(
            (cells, cells)
            for cells in (
                ["7", "007"],
                ["+4712345678"],
                ["1e5"],
                ["1" * 20, "1"],
                ["NA"],
                ["10.0.0.1"],
                ["123 456 789"],
                ["1.2.3"],
            )
        ),
        *((cells, cells) for cells in (["00.5", "1.5"], ["2024-13-01"], ["1", "x"], ["١٢"])),
    ],
)
def test_a_plain_column_gets_the_type_of_all_its_cells(staged, cells, values):
    found = column(staged, "x", *cells)
    assert (found, list(map(type, found))) == (values, list(map(type, values)))


def test_two_spellings_of_one_number_are_codes(staged):
    with warned("declare_float_advice", heading="x:float"):
        assert column(staged, "x", "310.10", "310.1") == ["310.10", "310.1"]
    assert column(staged, "x:float", "310.10", "310.1") == [310.1, 310.1]
    assert column(staged, "amount", "310.10", "310.1") == [310.1, 310.1]


def test_decimal_commas(staged):
    assert column(staged, "x", "1,5", "1.234", "2", delimiter=";") == [1.5, 1234, 2]
    assert column(staged, "x", "1,5", "1\u00a0200,25", delimiter=";") == [1.5, 1200.25]
    with refused(having("in_file", place=", line 2") + having("ambiguous_number", text="1.234")):
        column(staged, "x", "1.234", delimiter=";")
    assert column(staged, "x", "1.234", delimiter=";", decimal="point") == [1.234]
    with warned("decimal_comma_advice"):
        assert column(staged, "x", "1,5") == ["1,5"]
    assert column(staged, "x", "1,5", decimal="comma") == [1.5]


def test_a_stray_cell_that_keeps_a_column_text_is_named(staged):
    with warned("kept_as_text", name="x", place="line 14", text="tbd"):
        assert column(staged, "x", *"123456789123", "tbd")[0] == "1"


@pytest.mark.parametrize("cells", [["01/02/2024", "03/03/2024"], ["31/01/2024", "01/31/2024"]])
def test_dates_whose_order_the_column_does_not_show_stay_text_with_a_warning(staged, cells):
    with warned("iso_dates_advice"):
        assert column(staged, "x", *cells) == cells


def test_odd_labels_are_warned_of(staged):
    with warned("nodes_unlabelled", place="n0.csv, line 3", default_label="Node"):
        assert [label for label, _ in staged("id,label\na,Client\nTotal,NA\n")[0]] == ["Client", "Node"]
    with warned("labels_alike", first="Client", label="client"):
        staged("id,label\na,Client\nb,client\n")


def test_files_with_one_header_have_one_type_for_a_column(staged):
    nodes, _ = staged(["P=id,zip\n1,12345\n", "P=id,zip\na,01234\n"])
    assert nodes == [("P", {"id": "1", "zip": "12345"}), ("P", {"id": "a", "zip": "01234"})]


@pytest.mark.parametrize(
    ("nodes", "labels"),
    [
        ("id,label\na,Client\nb,Phone\n", ["Client", "Phone"]),
        ('id,labels\na,"[""A"", ""B""]"\nb,:A:C\nc,A|D\n', ["A:B", "A:C", "A:D"]),
        ("~id,~label\na,air port\n", ["air port"]),
        ("All=id,label\na,Client\n", ["All:Client"]),
        ("Id,Label\na,Ant\nb,Bee\n", ["Node"]),
        ("id,label\na,0\nb,1\nc,0\n", ["Node"]),
    ],
)
def test_a_label_column_holds_labels_unless_it_holds_captions(staged, nodes, labels):
    found, _ = staged(nodes)
    assert list(dict.fromkeys(label for label, _ in found)) == labels
    assert all(("label" in map(str.lower, node)) == (labels == ["Node"]) for _, node in found)


@pytest.mark.parametrize("rows", ["a,An ant\nb,A bee\n", "a,x\n" + "".join(f"k{i},n{i % 12}\n" for i in range(30))])
def test_a_column_that_only_seems_to_hold_captions_is_warned_of(staged, rows):
    with pytest.warns(sl.SimpleLocalWarning, match="'label' was taken for captions"):
        assert {label for label, _ in staged("id,label\n" + rows)[0]} == {"Node"}
    assert "Node" not in {label for label, _ in staged("id,label\n" + rows, label_column="label")[0]}


def test_a_join_tables_own_id_is_no_end(staged):
    nodes = ["Person=id\n1\n2\n", "Movie=id\n11\n12\n"]
    _, joined = staged(nodes, "id,person_id,movie_id,rating\n1,2,11,4\n2,1,12,5\n")
    assert [ends for ends, _ in joined] == ["Person:1 LINK Movie:12", "Person:2 LINK Movie:11"]
    with pytest.raises(sl.SimpleLocalError, match=r'Such as:\n  `source_column="user_id", target_column="friend_id"`'):
        staged("id\n1\n2\n3\n", "id,user_id,friend_id\n1,1,2\n2,1,3\n3,2,3\n")


def test_an_end_at_another_label_than_its_column_names_is_refused(staged):
    with refused("end_unknown", end="target", id="2", nodes="that 'movie_id' names"):
        staged(["Person=id\n1\n2\n", "Movie=id\n11\n"], "person_id,movie_id\n1,11\n1,2\n")


def test_two_columns_that_could_hold_the_ids_are_asked_about(staged):
    with refused("which_id_column"):
        staged("manager_id,employee_id\n2,1\n1,2\n", "source,target\n1,2\n")


@pytest.mark.parametrize(("ids", "keys"), [("1.0\n2.0", [1, 2]), ("1\n2\nNA", ["1", "2", "NA"])])
def test_keys_are_integers_if_all_are_whole(staged, ids, keys):
    assert [node["id"] for _, node in staged(f"id\n{ids}\n", "source,target\n1,2\n")[0]] == keys


def test_below_the_header_a_row_is_no_comment(staged):
    _, joined = staged("id\na\n", "# Calls, by kind\nnote,source,target\n# of calls,a,a\n% share,a,a\n# the end\n")
    assert sorted(values["note"] for _, values in joined) == ["# of calls", "% share"]


def test_an_index_that_pandas_stores_as_a_range_is_a_column(staged, tmp_path):
    pd.DataFrame({"rank": [2, 1]}, index=pd.RangeIndex(1, 3, name="id")).to_parquet(tmp_path / "n.parquet")
    nodes, _ = staged("n.parquet", "source,target\n1,2\n")
    assert nodes == [("Node", {"id": 1, "rank": 2}), ("Node", {"id": 2, "rank": 1})]


def test_options_choose_the_columns(staged):
    nodes, links = "id,label,kind,code\n1,A,K,x\n2,A,K,y\n", "source,target,type,via\n1,2,T,V\n"
    assert staged(nodes, links, label_column="kind", key_property="code", type_column="via") == (
        [("K", {"code": "x", "id": 1, "label": "A"}), ("K", {"code": "y", "id": 2, "label": "A"})],
        [("K:'x' V K:'y'", {"type": "T"})],
    )
    found = staged(nodes, links, label_column="none", type_column="none", key_type="text")
    assert found[1] == [("Node:'1' LINK Node:'2'", {"type": "T", "via": "V"})]
    with refused("no_such_column", given="kin", meant="kind"):
        staged(nodes, links, label_column="kin")


def test_the_ids_are_in_the_column_that_relationships_refer_to(staged):
    entities = "id,number,title\nu1,0,ant\nu2,1,bee\n"
    _, joined = staged(entities, "id,number,source,target\nu7,0,ant,bee\nu8,1,bee,ant\n")
    assert [ends for ends, _ in joined] == ["Node:'ant' LINK Node:'bee'", "Node:'bee' LINK Node:'ant'"]


@pytest.mark.parametrize("links", ["1 2\n", "wer,wem\n1,2\n", "from,to\n1,2.0\n"])
def test_the_nodes_settle_the_header(staged, links):
    assert [ends for ends, _ in staged("id\n1\n2\n", links)[1]] == ["Node:1 LINK Node:2"]


def test_ids_that_several_labels_share_go_by_the_columns_names(staged):
    nodes = ["Person=id,name\n1,x\n2,y\n", "Film=id,name\n1,z\n"]
    assert staged(nodes, "IN=person_id,film_id\n1,1\n")[1] == [("Person:1 IN Film:1", {})]
    with refused(
        having("in_file", place=", line 2") + having("end_unknown", end="target", id="2", nodes="that 'film_id' names")
    ):
        staged(nodes, "person_id,film_id\n1,2\n")
    with refused(having("in_file", place=", line 2") + having("id_ambiguous", end="target", id="1")):
        staged(nodes, "source,target\n2,1\n")
    assert staged(nodes, "person_id,film_id\n1,1\n", node_label="All")[1] == [("Person:1 LINK Film:1", {})]


@pytest.mark.parametrize(
    "links", [":START_ID,:START_ID,:END_ID,:END_ID\naa,11,aa,12\n", ":START_ID,:END_ID\naa11,aa12\n"]
)
def test_composite_ids(staged, links):
    assert staged("p:ID,m:ID\naa,11\naa,12\n", links) == (
        [("Node", {"id": "aa|11", "p": "aa", "m": "11"}), ("Node", {"id": "aa|12", "p": "aa", "m": "12"})],
        [("Node:'aa|11' LINK Node:'aa|12'", {})],
    )


def test_a_header_may_be_a_file_of_its_own_before_many_parts(staged, tmp_path):
    files = {"h.csv": ":ID;id;tags:string[]\n", "p-0.csv": "a;x;'u;v|w'\n", "p-1.csv": ":ID;id;tags:string[]\nb;y\n"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    nodes, _ = staged("P=h.csv,p-*.csv", quote="single", array_delimiter="|")
    assert nodes == [("P", {"_id": "a", "id": "x", "tags": ["u;v", "w"]}), ("P", {"_id": "b", "id": "y"})]


def test_rows_that_delete_are_left_out(staged):
    with warned("delete_rows_left_out"):
        found = staged(":ID,:ACTION\na,C\nb,DELETE\n", ":START_ID,:END_ID,:ACTION\na,b,D\na,a,\n")
    assert found == ([("Node", {"id": "a"})], [("Node:'a' LINK Node:'a'", {})])


def test_a_row_that_is_there_twice_is_one_node_and_two_relationships(staged):
    nodes, joined = staged("id,x\na,1\na,1\n", ["source,target,x,y\na,a,1,\n", "target,source,x\na,a,1\n"])
    assert (len(nodes), joined) == (1, [("Node:'a' LINK Node:'a'", {"x": 1})] * 2)


def test_one_column_of_keys_may_hold_spaces_and_a_title_may_stand_above_a_header(staged):
    for nodes in (
        "id\nNew York\na\n",
        "Our towns\nExported,today\nid,x,y\nNew York,,\na,,\n",
        "Who,,Where\nid,x,y\nNew York,,\na,,\n",
    ):
        assert [node["id"] for _, node in staged(nodes)[0]] == ["New York", "a"]


def test_parquet_keeps_its_types(staged, tmp_path):
    columns = {
        "id": ["a"],
        "zip": ["12345"],
        "count": pa.array([3], pa.uint8()),
        "price": [decimal.Decimal("1.50")],
        "ok": [True],
        "day": [datetime.date(2024, 1, 31)],
        "at": pa.array([1], pa.timestamp("ns", "UTC")),
        "wait": [datetime.timedelta(minutes=1)],
        "tags": [["x;y", "z"]],
        "vector": [[0.5, 1]],
        "extra": [{"k": 1}],
        "kind": pa.array(["c"]).dictionary_encode(),
        "gap": [float("nan")],
        "label": [["A", "B"]],
    }
    pyarrow.parquet.write_table(pa.table(columns), tmp_path / "nodes.parquet")
    pd.DataFrame({"source": ["a"], "target": ["a"], "n": [2]}, index=[7]).to_parquet(tmp_path / "links.parquet")
    node = {
        **{"id": "a", "zip": "12345", "count": 3, "price": 1.5, "ok": True, "day": ("date", "2024-01-31")},
        **{"at": ("datetime", "1970-01-01T00:00:00.000000001+0000"), "wait": ("duration", "PT60.000000S")},
        **{"tags": ["x;y", "z"], "vector": [0.5, 1], "extra": '{"k": 1}', "kind": "c"},
    }
    assert staged("nodes.parquet", "links.parquet") == ([("A:B", node)], [("A:'a' LINK A:'a'", {"n": 2})])


def test_parquet_keeps_far_years_maps_and_lists_with_gaps(staged, tmp_path):
    columns = {
        "id": ["a"],
        "until": [datetime.datetime(9999, 12, 31)],
        "extra": pa.array([[("k", 1)]], pa.map_(pa.string(), pa.int64())),
        "tags": [["x", None]],
    }
    pyarrow.parquet.write_table(
        pa.table(columns), "n.parquet", use_deprecated_int96_timestamps=True, store_schema=False
    )
    with warned("list_gaps_left_out", name="tags"):
        ((_, node),), _ = staged("n.parquet")
    until = ("localdatetime", "9999-12-31T00:00:00.000000")
    assert node == {"id": "a", "until": until, "extra": '{"k": 1}', "tags": ["x"]}


@pytest.mark.parametrize("header", ["k:ID,secret:IGNORE,n:int\n", "k:ID,n:int\na,c\n", ":IGNORE,k:ID,n:int\nb,a,c\n"])
def test_a_header_file_governs_a_parquet_file(staged, tmp_path, header):
    pd.DataFrame({"a": ["a"], "b": ["pin"], "c": ["7"]}).to_parquet("n.parquet")
    (tmp_path / "h.csv").write_text(header)
    assert staged("P=h.csv,n.parquet")[0] == [("P", {"k": "a", "n": 7})]


def test_the_delimiter_of_arrays_also_separates_labels(staged):
    nodes, _ = staged(":ID,:LABEL,x:int[]\na,A/B;C,1/2\n", array_delimiter="/")
    assert nodes == [("A:B;C", {"id": "a", "x": [1, 2]})]


def test_only_the_chosen_columns_are_kept(staged):
    nodes, links = "id,label,name,pin\na,P,x,1\n", "source,target,type,amount,memo\na,a,T,2,y\n"
    kept = [("P", {"id": "a", "name": "x"})], [("P:'a' T P:'a'", {"amount": 2})]
    assert staged(nodes, links, columns=["Name", "amount"]) == kept
    assert staged(nodes, links, columns=["none"]) == ([("P", {"id": "a"})], [("P:'a' T P:'a'", {})])
    with refused("no_such_column", given="nmae", meant="name"):
        staged(nodes, links, columns=["nmae"])


def test_an_end_may_be_a_label_and_an_id(staged):
    links = "source_type,source_id,target_type,target_id\nuser,1,shop,1\n"
    ends = {"source_column": "source_type,source_id", "target_column": "target_type,target_id"}
    assert staged(["User=id\n1\n", "Shop=id\n1\n"], links, **ends)[1] == [("User:1 LINK Shop:1", {})]
    nodes, joined = staged("type,id\nuser,1\nshop,1\n", links, key_column="type,id", **ends)
    assert (len(nodes), joined) == (2, [("Node:'user|1' LINK Node:'shop|1'", {})])


def test_one_workbook_may_hold_both_tables(staged, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"id": ["007"], "day": [datetime.date(2024, 1, 31)]}).to_excel(book, sheet_name="a", index=False)
        pd.DataFrame({"source": ["007"], "target": ["007"]}).to_excel(book, sheet_name="b", index=False)
    assert staged("book.xlsx", "book.xlsx") == (
        [("Node", {"id": "007", "day": ("date", "2024-01-31")})],
        [("Node:'007' LINK Node:'007'", {})],
    )


REFUSED = {
    "an unknown node": ("id\na\n", LOOP + "a,b\n", r"r0\.csv, line 3: the target 'b' is none of the nodes"),
    "a missing end": ("id\na\n", LOOP + ",a\n", r"r0\.csv, line 3: the source is missing"),
    "a missing id": ("id,x\na,1\n,2\n", LOOP, r"n0\.csv, line 3: the id is missing"),
    "two nodes with one id": ("id,x\na,1\na,2\n", LOOP, r"line 3: the id 'a' is also in n0\.csv, line 2"),
    "one key in two id spaces": (
        ["k:ID(A),:LABEL\na,P\n", "k:ID(B),:LABEL\na,P\n"],
        LOOP,
        r"n1\.csv, line 2: a second 'P' has 'a' as its 'k', after that of n0\.csv, line 2",
    ),
    "an unknown id space": (":ID(A)\na\n", ":START_ID(B),:END_ID(A)\na,a\n", "none of the nodes in the id space 'B'"),
    "no labels": (["id\na\n", "id\nb\n"], LOOP, "as in Person=n0.csv"),
    "no header": ("a,30\nb,40\n", LOOP, "line 1: a file of nodes needs a header"),
    "a long row": ("id,x\na,1,2\n", LOOP, "line 2: it has 3 fields, not 2"),
    "a long key": (f"id\na\n{'語' * 3000}\n", LOOP, "line 3: the key is longer .* 8,164 bytes"),
    "a misspelt type": (":ID,age:itn\na,1\n", LOOP, "'age:itn' has no type that can be loaded. Did you mean 'int'"),
    "a repeated name": ("id,x,x\na,1,2\n", LOOP, "several columns are called 'x'"),
    "too many labels": (":ID,:LABEL\n" + "".join(f"{i},L{i}\n" for i in range(5001)), LOOP, "over 5,000 labels"),
    "no relationships": ("id\na\n", "source,target\n", "it has no relationships"),
    "a document": ("id\na\n", "<graphml>\n</graphml>", "each file must be a table"),
    "three columns of nodes": (
        "id\na\nb\n",
        "wer,wem,durch,n\na,b,a,1\nb,a,b,2\na,a,b,3\nb,a,a,4\n",
        'source_column="',
    ),
    "ends that only the values would tell": (
        "id\n1\n2\n",
        "x,wer,y,wem\nu,1,v,2\n",
        'source_column="wer", target_column="wem"',
    ),
    "a file that is not there": ("P=nodes.csv", LOOP, r"Cannot read nodes\.csv"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_input_is_refused_with_its_place(staged, name):
    nodes, links, message = REFUSED[name]
    with pytest.raises(sl.SimpleLocalError, match=message):
        staged(nodes, links)
