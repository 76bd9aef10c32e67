"""Tables as programs write them: read rightly, read with a warning, or asked about."""

import pytest
from support.files import answers, edges_of, read_all, spelled
from support.notices import refused, warned

import neo4j_simplelocal as sl

PATH, WEIGHTED, NUMBERS = "ant>bee bee>cow", "ant>bee:2 bee>cow:3", "1>2 2>3"

READ = {
    "plain": ("ant,bee\nbee,cow\n", PATH),
    "from 0": ("0 1\n1 2\n2 0\n", "0>1 1>2 2>0"),
    "from 0, weighted": ("0 1 2\n1 2 1\n2 3 5\n0 3 1\n", "0>1:2 1>2:1 2>3:5 0>3:1"),
    "a type last": ("ant,bee,KNOWS\nbee,cow,LIKES\n", PATH),
    "a date last": ("1 2 2020-01-01\n2 3 2020-01-02\n", NUMBERS),
    "a tree": ("id,parent\n2,1\n3,1\n4,2\n", "2>1 3>1 4>2"),
    "a header's word as a value": ("user,friend,kind\nant,bee,friend\nbee,cow,kin\ncow,ant,kin\n", PATH + " cow>ant"),
    "ids beside names": ("source_id,source_name,target_id,target_name\n1,ant,2,bee\n2,bee,3,cow\n", NUMBERS),
    "dates called from and to": ("from,to,sender,receiver\n2020-01-01,2020-02-01,ant,bee\n", "ant>bee"),
    "the surer weight": ("source,target,value,Edge Weight\nant,bee,100,2\nbee,cow,200,3\n", WEIGHTED),
    "a banner with no sizes": ("%MatrixMarket matrix coordinate pattern general\n% 3 3 2\n1 2\n2 3\n", NUMBERS),
    "JSON in a cell": ('note\tsource\ttarget\n{"a":1}\tant\tbee\n{"a":2}\tbee\tcow\n', PATH),
    "browser": ("\ufeffa.name,type(r),b.name\nant,KNOWS,bee\nbee,KNOWS,cow\n", PATH),
    "browser, weighted": ("a.name,r.weight,b.name\nant,2,bee\nbee,3,cow\n", WEIGHTED),
    "browser, two properties": ("p.name,p.born,m.title,m.released\nant,1960,bee,1999\n", "ant>bee"),
    "browser, quoted": ('a.name,b.name\n"""ant""","""bee"""\n"""bee""","""cow"""\n"""elk""",null\n', PATH),
    "browser, a column added": ('source,target,note\n"""ant""","""bee""",x\n"""bee""","""cow""",y\n', PATH),
    "cypher-shell": ('a.name, b.name\n"ant", "bee"\n"bee", "cow"\n', PATH),
    "apoc": ("_id,_labels,_start,_end,_type,weight\n1,:P,,,,\n2,:P,,,,\n,,1,2,KNOWS,2.5\n", "1>2:2.5"),
    "apoc, relationships only": ('"_start","_end","_type"\n"1","2","K"\n"2","3","K"\n', NUMBERS),
    "admin": (":TYPE,:END_ID(P),:START_ID(P),weight:float\nK,bee,ant,2\nK,cow,bee,3\n", WEIGHTED),
    "admin, two spaces": (":START_ID(Actor),role,:END_ID(Film)\n1,x,11\n2,y,11\n", "1>11 2>11"),
    "one name for both ends": ("Person.id|Person.id|creationDate\n1|2|2010-01-01\n2|3|2011-01-01\n", NUMBERS),
    "triples": ("ant\tworks_at\tbee\ncow\tworks_at\tbee\n", "ant>bee cow>bee"),
    "triples, any words": ("ant friend bee\nbee enemy cow\n", PATH),
    "triples, weighted": ("ant,KNOWS,bee,2\nbee,KNOWS,cow,3\n", WEIGHTED),
    "triples, headed": ("head,relation,tail\nant,r1,bee\nbee,r2,cow\n", PATH),
    "triples, the type last": ("head,tail,relation\nant,bee,r1\nbee,cow,r2\n", PATH),
    "arrows": ("ant -> bee\nbee -> cow\n", PATH),
    "sif": ("1 pp 2 3\n2 pd 3\n4\n", "1>2 1>3 2>3"),
    "write.csv": ('"","V1","V2","V3"\n"1","ant","bee",2\n"2","bee","cow",3\n', WEIGHTED),
    "write.table": ('"from" "to" "weight"\n"1" "ant" "bee" 2\n"2" "bee" "cow" 3\n', WEIGHTED),
    "write.table, filtered": ('"x" "y"\n"3" "ant" "bee"\n"7" "bee" "cow"\n', PATH),
    "write.table, no header": ('"1" 5 7\n"2" 7 9\n', "5>7 7>9"),
    "pandas, no names": ("0,1\nant,bee\nbee,cow\n", PATH),
    "pandas, an index": (",0,1\n0,5,6\n1,6,7\n", "5>6 6>7"),
    "pandas, two indexes": (",Unnamed: 0,u,v\n0,0,ant,bee\n1,1,bee,cow\n", PATH),
    "konect, with times": ("% sym positive\nant bee 2 1500000000\nbee cow 3 1500000020\n", WEIGHTED),
    "all pairs": ("1 1 0\n1 2 1\n2 1 0\n2 2 0\n", "1>2:1"),
    "matrix": (",ant,bee,cow\nant,0,2,0\nbee,2,0,3\ncow,0,3,0\n", WEIGHTED),
    "matrix, one half": ("name,ant,bee,cow\nant,,2,\nbee,,,3\ncow,,,\n", WEIGHTED),
    "matrix, from R": ('"ant" "bee" "cow"\n"ant" 0 2 0\n"bee" 2 0 3\n"cow" 0 3 0\n', WEIGHTED),
    "adjacency": ("1 2 3 4\n2 3\n3\n4\n", "1>2 1>3 1>4 2>3"),
    "adjacency, ending like a matrix": ("n0 n1 n2\nn1 n2 n3\nn2\nn3\n", "n0>n1 n0>n2 n1>n2 n1>n3"),
    "adjacency, from both ends": ("1: 2\n2: 1 3\n3: 2\n", NUMBERS),
    "a span beside the ends": ("start,end,caller,callee\n1,2,ant,bee\n2,3,ant,cow\n", "ant>bee ant>cow"),
    "rows that begin like comments": ("# a, b\nsource,target\n# 1,b\n% off,a\n# the end\n", "# 1>b % off>a"),
    "an empty first column": ("note,source,target\n,ant,bee\n,bee,cow\n", PATH),
    "an empty last column": ("1,2,\n2,3,\n", NUMBERS),
    "kinds that no id has two of": ("source_type,source_id,target_type,target_id\nu,1,s,2\ns,2,u,3\n", NUMBERS),
    "dicts": ("ant bee {'weight': 2, 'note': 'a b'}\nbee cow {'weight': np.float64(3.0)}\n", WEIGHTED),
}

# The file, the warning, the edges, and options that give them with no warning.
WARNED = {
    "a first row by itself": ("ant,bee\ncow,doe\ndoe,elk\n", "header", "ant>bee cow>doe doe>elk", {"header": "no"}),
    "composite ids": (
        ":START_ID,:START_ID,:TYPE,:END_ID,:END_ID\na,1,K,b,2\na,1|2,K,a|1,2\n",
        "composite",
        r"a|1>b|2 a|1\|2>a\|1|2",
        {"key_type": "text"},
    ),
    "details above": ("By,me\nOn,May\n1,2\n2,3\n3,1\n", "header", "1>2 2>3 3>1", {"header": "yes"}),
    "known words": ("Customer,Supplier\nant,bee\nbee,cow\n", "header", PATH, {"header": "yes"}),
    "fractions as ids": ("from,to\n1,2.0\n2,3.0\n", "key_type", NUMBERS, {"key_type": "integer"}),
    "exponents as ids": ("1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n", "key_type", NUMBERS, {"key_type": "integer"}),
    "quoted commas in ids": ('from,to\n1,"2,0"\n2,"3,0"\n', "key_type", NUMBERS, {"key_type": "integer"}),
    "a spreadsheet's error": ("from,to\nant,#REF!\n", "stands for none", "ant>#REF!", {"key_type": "text"}),
    "a dash among numbers": ("from,to\n1,-\n1,2\n", "stands for none", "1>- 1>2", {"key_type": "text"}),
    "a 0/1 column": ("from,to,y\n1,2,0\n2,3,1\n", "weight_column", NUMBERS, {"weight_column": "none"}),
    "a 0/1 column among others": (
        "from,to,y,year\n1,2,0,2001\n2,3,1,2001\n",
        "If 'y' says",
        NUMBERS,
        {"weight_column": "none"},
    ),
    "two measures": ("from,to,count,amount\n1,2,5,6\n2,3,7,8\n", "weight_column", NUMBERS, {"weight_column": "none"}),
    "numbers in any language": ("source,target,вес\n1,2,5\n2,3,7\n", "'вес' says", NUMBERS, {"weight_column": "none"}),
    "a count": ("from,to,num_calls\n1,2,5\n2,3,7\n", "'num_calls' says", NUMBERS, {"weight_column": "none"}),
    "a no-break space": ("ant bee\nbee cow\u00a0doe\n", "no-break", PATH + "\u00a0doe", {"delimiter": "space"}),
}

# The file, the cause, and the edges of the first two columns. Values never make them the ends.
ENDS_ASKED = {
    "a join table": ("id,person_id,movie_id\n1,2,11\n2,1,12\n3,2,12\n", "the ends", "1>2 2>1 3>2"),
    "a series": ("id1,id2,id3\n1,2,x\n2,3,y\n", "the ends", NUMBERS),
    "scores": ("ant,0.5\nbee,1.5\nant,2\n", "the ends", "ant>0.5 bee>1.5 ant>2"),
    "names of nodes": ("1,ant\n2,bee\n3,cow\n", "the ends", "1>ant 2>bee 3>cow"),
    "neighbours": ("ant bee cow\nbee doe elk\ncow doe elk\n", "the ends", "ant>bee bee>doe cow>doe"),
    "an index and no header": ("0,ant,bee\n1,bee,cow\n", "the ends", "0>ant 1>bee"),
    "ids called start and end": ("start,end,name1,name2\n1,2,ant,bee\n2,3,bee,cow\n", "the ends", NUMBERS),
    "people": ("first_name,last_name,town\nn1,n2,x\nn2,n3,x\nn1,n3,y\n", "table of nodes", "n1>n2 n2>n3 n1>n3"),
    "people in German": ("Vorname;Nachname;Alter\nn1;m1;3\nn2;m1;4\nn1;m2;5\n", "the ends", "n1>m1 n2>m1 n1>m2"),
    "addresses": ("name,email,visits\nn1,a@x,1\nn2,b@x,2\nn3,c@x,2\n", "the ends", "n1>a@x n2>b@x n3>c@x"),
    "given names": ("given_name,family_name\nn1,m1\nn1,m2\n", "table of nodes", "n1>m1 n1>m2"),
    "people with ids": ("id,firstName,lastName\n1,n1,n2\n2,n2,n3\n", "table of nodes", "1>n1 2>n2"),
}

# The file, the cause, and the edges that each answer gives.
ASKED = {
    "a header or an edge": ("hero,comic\nX1,B 1\nX2,B 1\n", "header", ["X1>B 1 X2>B 1", "hero>comic X1>B 1 X2>B 1"]),
    "numbers above words": ("1,2\nant,bee\nbee,cow\n", "header", [PATH, "1>2 " + PATH]),
    "counts": ("3 3 2\n1 2 4\n2 3 5\n", "count the nodes", ["1>2:4 2>3:5", "3>3:2 1>2:4 2>3:5"]),
    "times": ("1 2 1500000000\n2 3 1600000000\n", "times", ["1>2:1.5e+09 2>3:1.6e+09", NUMBERS]),
    "years": ("1 2 2019\n2 3 2020\n", "times", ["1>2:2019 2>3:2020", NUMBERS]),
    "two weights": ("from,to,value,strength\n1,2,5,6\n", "weight", ["1>2:5", "1>2:6", "1>2"]),
    "a header alone": ("V1,V2\n", "header", ["V1>V2"]),
    "times as values": ("from,to,value\n1,2,1500000000\n", "times", ["1>2:1.5e+09", "1>2"]),
    "a remark": ("% a bipartite graph\n1 2\n2 3\n", "two_mode", ["source:1>target:2 source:2>target:3", NUMBERS]),
    "two pairs": (
        "source,target,from,to\na,b,c,d\n",
        "the ends",
        ["a>b", "c>d", "a>c", "a>d", "b>c", "b>d"],
    ),
    "three names": ("actor,role,film,year\n1,x,y,1999\n1,v,w,2000\n", "the ends", ["x>y v>w", "1>y 1>w", "1>x 1>v"]),
    "a type or an end": ("ant,x,bee\ncow,x,doe\n", "the ends", ["ant>x cow>x", "ant>bee cow>doe", "x>bee x>doe"]),
    "a class called target": (
        "source,target,destination\nant,0,bee\nbee,1,ant\n",
        "the ends",
        ["ant>0 bee>1", "ant>bee bee>ant", "0>bee 1>ant"],
    ),
    "a type between numbers": ("1,kin,2\n3,kin,4\n", "the ends", ["1>2 3>4", "1>kin:2 3>kin:4", "kin>2:1 kin>4:3"]),
    "a clock first": (
        "20 1 2\n20 3 4\n40 1 3\n",
        "the ends",
        ["1>2:20 3>4:20 1>3:40", "20>1:2 20>3:4 40>1:3", "20>2:1 20>4:3 40>3:1"],
    ),
    "ids of two kinds": (
        "source_type,source_id,target_type,target_id\nuser,1,shop,2\nuser,2,shop,1\n",
        "several kinds",
        ["user|1>shop|2 user|2>shop|1", "1>2 2>1"],
    ),
    "a number in the corner": (
        "0,1,4,8\n1,0,0,2\n4,0,0,3\n8,2,3,0\n",
        "matrix",
        [
            "1>8:2 4>8:3",
            "1>2:1 1>3:4 1>4:8 2>4:2 3>4:3",
            "0>1:4 1>0:0 4>0:0 8>2:3",
            "0>1:8 1>0:2 4>0:3 8>2:0",
            "0>1 1>0 4>0 8>2",
        ],
    ),
    "three columns of nodes": (
        "Wer,Wem,Durch,total\nu1,u2,u3,5\nu2,u3,u1,7\n",
        "the ends",
        ["u1>u2 u2>u3", "u1>u3 u2>u1", "u2>u3 u3>u1"],
    ),
    "all pairs": ("from,to,y\n1,1,N\n1,2,Y\n2,1,N\n2,2,N\n", "joined or not", ["1>2:1", "1>1 1>2 2>1 2>2"]),
    "id spaces": (":START_ID(A),:END_ID(B)\n1,1\n", "id spaces", ["A:1>B:1", "1>1"]),
    "konect": ("% bip unweighted\n1 1\n", "bipartite", ["source:1>target:1", "1>1"]),
    "two kinds": ("userId,movieId\n1,2\n2,3\n", "bipartite", ["user:1>movie:2 user:2>movie:3", NUMBERS]),
    "a bare matrix": ("0 1 0\n1 0 1\n0 1 0\n", "matrix", ["1>2:1 2>3:1", "0>1:0 1>0:1 0>1:0"]),
    "lists in cells": ('1,"2, 3"\n2,3\n3,1\n', "adjacency", ["1>2 1>3 2>3 3>1", "1>2, 3 2>3 3>1"]),
    "a rounded id": ("from,to\n1,1.23457E+15\n", "rounded", ["1>1.23457E+15"]),
}

REFUSED = {
    "gephi's nodes": ("Id,Label\nant,Ant\nbee,Bee\n", "table of nodes"),
    "admin's nodes": ("personId:ID(P),name,:LABEL\n1,ant,P\n2,bee,P\n", "table of nodes"),
    "classes": ("node,community\n1,0\n2,0\n3,1\n", "table of nodes"),
    "positions": ("id,x,y\n1,0.5,0.2\n2,0.1,0.9\n3,0.3,0.3\n", "table of nodes"),
    "a list": ("ant\nbee\n", "one column"),
    "whole nodes": ('n,r,m\n"(:P {name: ant})",[:K],"(:P {name: bee})"\n', "whole nodes"),
    "an empty result": ("a.name,b.name\n", "no edges"),
    "an empty end": ("a.name,b.name,r.weight\n,bee,1.5\n,cow,2\n", "no edges"),
    "a matrix with an empty label": ('"","","a","b"\n"",0,6,9\n"a",6,0,2\n"b",9,2,0\n', "matrix has no label"),
    "units below the header": (
        "wer,wem,menge\n,,kg\nant,bee,1\nbee,cow,2\ncow,ant,3\n",
        "line 2: the source is missing",
    ),
    "metis": ("3 2\n2\n1 3\n2\n", "METIS"),
    "dot": ("/* a remark */\ngraph {\n 1 -- 2;\n}\n", "DOT"),
    "gdf": ("nodedef>name VARCHAR\n1\nedgedef>node1,node2\n1,1\n", "GDF"),
}


@pytest.mark.parametrize("name", READ)
def test_a_known_table_is_read_with_no_warning(save, name):
    content, edges = READ[name]
    assert spelled(read_all(save(content))) == edges


@pytest.mark.parametrize("name", WARNED)
def test_a_likely_reading_is_taken_with_a_warning_that_an_option_ends(save, name):
    content, warning, edges, options = WARNED[name]
    with pytest.warns(sl.SimpleLocalWarning, match=warning):
        assert spelled(read_all(save(content))) == edges
    assert spelled(read_all(save(content), **options)) == edges


@pytest.mark.parametrize("name", ENDS_ASKED)
def test_ends_that_no_convention_names_are_asked_for(save, name):
    content, cause, edges = ENDS_ASKED[name]
    with pytest.raises(sl.SimpleLocalError, match=f"{cause}.*`source_column`"):
        edges_of(save(content))
    assert spelled(edges_of(save(content), source_column=1, target_column=2)) == edges


def test_a_header_is_no_title_where_the_first_column_below_it_is_empty(save):
    with pytest.raises(sl.SimpleLocalError, match="which of 'notiz', 'wer', 'wem', 'durch', 'n' are the ends"):
        edges_of(save("notiz,wer,wem,durch,n\n,u1,u2,u3,5\n,u2,u3,u1,7\n"))


@pytest.mark.parametrize("name", ASKED)
def test_a_question_offers_each_reading(save, name):
    content, cause, readings = ASKED[name]
    with pytest.raises(sl.SimpleLocalError, match=cause) as question:
        edges_of(save(content))
    assert [spelled(edges_of(save(content), **answer)) for answer in answers(question.value)] == readings


def test_a_question_shows_how_each_reading_begins(save):
    with pytest.raises(sl.SimpleLocalError) as question:
        read_all(save("1 2 2019\n2 3 2020\n"))
    assert str(question.value).splitlines()[1:] == [
        '  With `weight_column="3"` it begins:',
        "    '1' to '2' (weight 2019), '2' to '3' (weight 2020)",
        '  With `weight_column="none"` it begins:',
        "    '1' to '2', '2' to '3'",
    ]


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_no_table_of_edges_is_named(save, name):
    content, cause = REFUSED[name]
    with pytest.raises(sl.SimpleLocalError, match=cause):
        edges_of(save(content))


@pytest.mark.parametrize("content", ["ant\nbee\n", "ant\n1\nbee\n"])
def test_labels_with_no_cells_are_no_matrix(save, content):
    with refused("not_a_matrix"):
        read_all(save(content), layout="matrix")


def test_a_suffix_tells_what_the_rows_cannot(save):
    assert spelled(read_all(save("1 2 3\n4 5 6\n", "g.sif"))) == "1>3 4>6"
    assert spelled(read_all(save("ant pp bee 2\nbee pp cow 3\n", "g.sif"))) == WEIGHTED
    assert spelled(read_all(save("1 2 3\n4 5 6\n", "g.adjlist"))) == "1>2 1>3 4>5 4>6"
    with refused("format_not_read", name="LGL"):
        read_all(save("# 1\n2 0.5\n3 1.5\n", "g.lgl"))


@pytest.mark.parametrize(("name", "column"), [("browser", "type(r)"), ("apoc", "_type"), ("triples, weighted", 2)])
def test_types_are_kept_only_when_asked_for(save, name, column):
    path = save(READ[name][0])
    assert {edge.type for edge in read_all(path, type_column=column) if edge.target} == {"KNOWS"}
    assert {edge.type for edge in read_all(path)} == {None}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ant", "ANT"),
        ("é", "e\u0301"),
        ("12", "１２"),
        ("1001", "1,001"),
        ("2", "2.0"),
        ("a b", "a\u00a0b"),
        ("Inc", "Inc."),
    ],
)
def test_keys_that_look_alike_are_two_nodes_with_a_warning(save, one, other):
    path = save(f"source\ttarget\n{one}\tbee\nbee\t{other}\n")
    with warned("keys_alike"):
        assert "3 nodes" in repr(sl.MemoryGraph.from_file(path))
    assert "3 nodes" in repr(sl.MemoryGraph.from_file(path, key_type="text"))


def test_rows_that_delete_are_no_edges(save):
    path = save(":ACTION,:START_ID,:END_ID\nCREATE,1,2\nDELETE,7,8\n,2,3\nd,8,9\n")
    with warned("delete_rows_left_out", line=3):
        assert spelled(read_all(path)) == NUMBERS
