"""The page as a case file, in Chromium: printed, saved, by keyboard, in other scripts and on other screens."""

import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from support import any_graph
from support.graphs import hierarchy, in_memory
from support.pages import SCREENSHOTS, column, printed, row, saved, saved_rows
from support.sharing import Shared

import neo4j_simplelocal as sl

pytestmark = pytest.mark.browser

HEBREW = ["אבג", "דהו", "זחט", "יכל"]
LONG = "Gesellschaft für " + "sehr " * 20 + "lange Namen"
FOCUS = "document.activeElement"


def opened(page, tmp_path, graph, found, **options):
    graph.to_html(found, tmp_path / "case.html", **options)
    page.goto((tmp_path / "case.html").as_uri())


def group_of(size):
    g = nx.disjoint_union(nx.random_regular_graph(6, size, 0), nx.random_regular_graph(6, 2 * size, 1))
    g.add_edges_from((0, size + i) for i in range(3))
    return nx.relabel_nodes(g, lambda node: f"N{node:04}")


@pytest.fixture
def large(page, tmp_path):
    """A page with 253 rows."""
    graph = in_memory(group_of(250))
    opened(page, tmp_path, graph, sl.improve(graph, [f"N{node:04}" for node in range(250)]))
    return page


def test_a_print_has_every_row_with_headings_on_each_sheet(large):
    large.click("#next")
    sheets = printed(large, "page.pdf")
    rows = [re.findall(r"^(N\d{4}) +(?:seed|member|near)", sheet, re.MULTILINE) for sheet in sheets]
    assert sorted(name for of_sheet in rows for name in of_sheet) == [f"N{node:04}" for node in range(253)]
    with_rows = [sheet for sheet, names in zip(sheets, rows, strict=True) if names]
    assert len(with_rows) > 2
    assert all(re.search("node +labels +role", sheet) for sheet in with_rows)
    assert ("What was asked" in "".join(sheets), "The next run" in "".join(sheets)) == (True, False)
    assert large.inner_text("#row-count") == "Rows 101–200 of 253"


def test_all_is_reached_by_keyboard_in_few_stops(large):
    stops = []
    for _ in range(12):
        large.keyboard.press("Tab")
        stops.append(large.evaluate(f"{FOCUS}.id || {FOCUS}.tagName + ' ' + {FOCUS}.textContent.slice(0, 5)"))
    assert stops[:10] == [
        *("zoom-in", "picture", "shares", "search", "next", "BUTTON node", "TR N0000"),
        *("BUTTON keep", "BUTTON exclu", "PRE sl.im"),
    ]
    large.locator("tbody tr").first.focus()
    for key in ("End", "ArrowUp", "ArrowUp", "ArrowUp", "x", "ArrowUp", "Enter"):
        large.keyboard.press(key)
    assert "exclude=['N0249']" in large.inner_text("#calls")
    assert large.locator("#path b").last.inner_text() == "N0248"
    large.get_by_role("button", name="node").focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter", "Enter"):
        large.keyboard.press(key)
    assert (large.inner_text("th[aria-sort]"), column(large, 1)[0]) == ("degree", "N0000")
    large.focus("#zoom-in")
    large.keyboard.press("Enter")
    zoomed = large.get_attribute("#picture", "viewBox")
    large.keyboard.press("Tab")
    large.keyboard.press("ArrowLeft")
    assert large.get_attribute("#picture", "viewBox") != zoomed


def test_a_row_leaves_the_browsers_own_keys_alone(large):
    large.evaluate("window.pressed = []; addEventListener('keydown', event => pressed.push(event.defaultPrevented))")
    large.locator("tbody td").first.click()
    for keys in ("Control+f", "Control+k", "F3", "Shift+Tab"):
        large.keyboard.press(keys)
    assert large.evaluate("pressed") == [False] * 7


def test_marks_survive_a_reload_and_belong_to_their_page(large, tmp_path):
    row(large, "N0007").get_by_role("button", name="exclude").click()
    large.reload()
    assert "exclude=['N0007']" in large.inner_text("#calls")
    graph = in_memory(group_of(250))
    opened(large, tmp_path, graph, sl.improve(graph, [f"N{node:04}" for node in range(250)]))
    assert "exclude" not in large.inner_text("#calls")


def test_the_list_and_the_picture_are_saved(page, tmp_path):
    names = {"N0001": "=1+1", "N0002": ' @cmd, "quoted"\nline', "N0003": "Müller"}
    graph = in_memory(nx.relabel_nodes(group_of(120), names))
    found = sl.detect(graph, ["N0000"], size=120)
    opened(page, tmp_path, graph, found)
    row(page, "Müller").get_by_role("button", name="keep").click()
    page.fill("#search", "muller")
    name, content = saved(page, "Save list")
    rows = saved_rows(page)
    reasons = graph.explain(found)
    assert (name, content[:3]) == ("case.csv", b"\xef\xbb\xbf")
    assert [line["node"].removeprefix("'") for line in rows] == [reason.node for reason in reasons]
    assert not [cell for line in rows for cell in line.values() if cell.lstrip().startswith(("=", "@"))]
    for line, reason in zip(rows, reasons, strict=True):
        assert all(link.other in line["evidence"] for link in reason.links)
        assert line["evidence"] == reason.evidence or "more" in reason.evidence
    assert [line["links"].count(": 1 tie to ") for line in rows] == [len(reason.links) for reason in reasons]
    assert {line["node"]: line["mark"] for line in rows if line["mark"]} == {"Müller": "keep"}

    name, content = saved(page, "Save picture")
    assert (name, len(ElementTree.fromstring(content).findall(".//*[@data-node]"))) == ("case.svg", len(reasons))
    (tmp_path / name).write_bytes(content)
    page.goto((tmp_path / name).as_uri())
    assert page.locator("[data-node]").first.is_visible()
    page.screenshot(path=SCREENSHOTS / "page-saved-picture.png")


def lefts(locator):
    return locator.evaluate_all("all => all.map(name => name.getBoundingClientRect().left)")


def test_names_that_read_right_to_left_keep_their_order(page, tmp_path):
    names = [*HEBREW[:2], f"\u202e{HEBREW[2]}\u2069", HEBREW[3]]
    graph = in_memory(nx.relabel_nodes(nx.path_graph(30), dict(enumerate(names))))
    found = sl.pagerank(graph, names[:1], limit=4, damping=0.8)
    opened(page, tmp_path, graph, found)
    row(page, HEBREW[3]).click()
    steps = page.locator("#path b")
    assert (steps.all_text_contents(), lefts(steps)) == (HEBREW, sorted(lefts(steps)))
    page.screenshot(path=SCREENSHOTS / "page-right-to-left.png", full_page=True)
    page.set_content(found._repr_html_())
    steps = page.locator("tr").nth(4).locator("td:last-child bdi")
    assert (steps.all_text_contents(), lefts(steps)) == (HEBREW, sorted(lefts(steps)))


def test_long_keys_names_and_types_are_whole_on_a_laptop_and_fit_a_phone(db, page, tmp_path):
    db.store(nx.ring_of_cliques(9, 6))
    db.run("MATCH (a)-[r:LINK]->(b) CREATE (a)-[:SHARES_ADDRESS]->(b), (a)-[:TRANSFERRED_MONEY_TO]->(b) DELETE r")
    db.run(
        "MATCH (n:Node) SET n.name = coalesce($names[n.id], 'Holder ' + n.id), n.id = 'ACC-2024-00' + (1000 + n.id)",
        names=["Jürgen Müller", LONG, "Twin", "Twin"],
    )
    graph = db.graph(relationship_types=None)
    opened(page, tmp_path, graph, sl.detect(graph, ["ACC-2024-001000"]))
    clipped = "[...document.querySelectorAll('td, #rows')].filter(box => box.scrollWidth > box.clientWidth).length"
    page.set_viewport_size({"width": 1366, "height": 768})
    assert page.evaluate(clipped) == 0
    assert page.locator("tbody td").first.inner_text() == "Jürgen Müller\nACC-2024-001000"
    assert column(page, 7)[0].startswith("10 links to 5 others")
    assert "Jürgen Müller" in page.locator(".captions text").all_text_contents()
    page.locator("tbody tr").nth(2).click()
    assert page.locator("#path b").all_text_contents() == ["Jürgen Müller", "Twin · ACC-2024-001002"]
    assert (
        page.locator("#shares li").first.inner_text() == "Twin · ACC-2024-001002: 1 SHARES_ADDRESS from Jürgen Müller"
    )
    page.screenshot(path=SCREENSHOTS / "page-laptop.png")

    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    assert (page.evaluate("document.documentElement.scrollWidth"), page.evaluate(clipped)) == (390, 0)
    colours = page.evaluate("[getComputedStyle(document.body).backgroundColor, getComputedStyle(document.body).color]")
    paper, ink = (max(map(int, re.findall(r"\d+", colour))) for colour in colours)
    assert paper < 50 < 200 < ink
    page.screenshot(path=SCREENSHOTS / "page-phone-dark.png", full_page=True)
    for words, name in (("jurgen MULLER", "Jürgen Müller"), ("lange namen", LONG)):
        page.fill("#search", words)
        assert page.locator("td.name bdi:first-child").all_text_contents() == [name]


def test_a_ranking_is_best_first_with_its_properties(db, page, tmp_path):
    db.store(nx.les_miserables_graph())
    db.run("MATCH (n:Node) SET n.note = 'about ' + n.id, n.big = 9007199254740993")
    graph = db.graph()
    found = sl.pagerank(graph, ["Myriel"], limit=12, damping=0.85)
    opened(page, tmp_path, graph, found, properties=["note", "big"])
    assert page.inner_text("h1") == "The 12 most related to Myriel"
    assert page.locator("td.property").all_text_contents()[:4:2] == ["about Myriel", "about Valjean"]
    assert (column(page, 10)[0], page.locator("td button").count()) == ("9007199254740993", 0)
    page.screenshot(path=SCREENSHOTS / "page-ranking.png", full_page=True)


def test_saved_files_say_what_they_are_evidence_of(db, page, tmp_path):
    made = Shared(30)
    for owners in [(0, 1, 2), (0, 1), (1, 2), (0, 2), range(2, 30)]:
        made.share(owners)
    made.store(db)
    db.run("MATCH (n:Client) SET n.Role = 'own', n.verdict = '=1', n.name = $bell + n.id", bell="bell \x07")
    graph = made.graph(db, key_property=None)
    seed = db.one("MATCH (n {id: 0}) RETURN elementId(n)")
    opened(page, tmp_path, graph, sl.detect(graph, [seed], via=["*"]), properties=["Role", "verdict"])
    headings = saved(page, "Save list")[1].decode("utf-8-sig").splitlines()[0].lower().split(",")
    assert len(headings) == len(set(headings))
    first, *_ = rows = saved_rows(page)
    assert (first["role"], first["Role (property)"], first["verdict (property)"]) == ("seed", "own", "'=1")
    assert (first["verdict"], first["method"], first["element_id"]) == ("clear", "detect", seed)
    assert ("not guilt" in first["meaning"], "via = [*]" in first["options"]) == (True, True)
    assert ("the database neo4j" in first["graph"], first["found"].endswith("UTC")) == (True, True)
    assert (first["node"], [one["node"] for one in rows if one["role"] == "connector"][:2]) == (seed, ["30", "31"])
    assert not [one for one in rows if one["element_id"] in one["path"] + one["evidence"]]

    page.locator("tbody tr").nth(1).click()
    picture = ElementTree.fromstring(saved(page, "Save picture")[1])
    words = " ".join(picture.itertext())
    for said in ("A clear community", "not guilt", "via = [*]", "the database neo4j", "Found: 2", "connector", "Phone"):
        assert said in words


def test_print_search_and_the_list_have_every_thing_and_every_digit(db, page, tmp_path):
    db.store(nx.ring_of_cliques(9, 6))
    db.run(
        "MATCH (a {id: 1}), (b {id: 2}) UNWIND range(101, 109) AS i "
        "CREATE (a)-[:HAS]->(:Phone {digits: '555-' + i})<-[:HAS]-(b)"
    )
    names = [f"figure{i}" for i in range(8)]
    for i, name in enumerate(names):
        db.run(f"MATCH (n:Node) SET n.{name} = 123456789012345000 + 10 * n.id + $i", i=i)
    graph = db.graph(node_labels=None, relationship_types=None)
    opened(page, tmp_path, graph, sl.detect(graph, [1], via=["Phone"], keep=[2, 3]), properties=names)
    text = " ".join(" ".join(printed(page, "page-properties.pdf")).split())
    assert all(f"{name}: {123456789012345030 + i}" in text for i, name in enumerate(names))
    assert text.count("555-108") >= 3  # in its own row, and in those of the two who share it
    assert [one["node"] for one in saved_rows(page) if "555-109" in one["evidence"]] == ["1", "2"]
    page.fill("#search", "555-109")
    assert column(page, 1) == ["1", "2", "555-109"]

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("[document.documentElement.scrollWidth, rows.scrollWidth <= rows.clientWidth]") == [390, True]
    page.wait_for_selector('#picture[data-zoom="0.6"]')
    captions = page.locator(".captions text:visible")
    assert set(captions.all_text_contents()) >= {"1", "2", "3"}
    assert captions.first.bounding_box()["height"] >= 10


@any_graph
def test_warnings_follow_the_slider_and_all_is_as_it_was_after_back(page, tmp_path):
    graph = in_memory(hierarchy())
    scales = sl.explore(graph, [0], size=3)
    chosen = [scale.chosen for scale in scales].index(True)
    opened(page, tmp_path, graph, scales)
    assert (len(scales) > 1, page.locator("#warnings li:visible").count()) == (True, 1)
    other = 0 if chosen else 1
    page.locator("#slider").fill(str(other))
    assert page.locator("#warnings li:visible").count() == 0
    page.fill("#search", "member")
    page.locator("tbody tr").nth(1).click()

    def state():
        shown = page.get_attribute("#picture [data-scale]:not([hidden])", "data-scale")
        return [shown, *map(page.input_value, ("#slider", "#search")), column(page, 1), page.inner_text("#path")]

    before = state()
    (tmp_path / "other.html").write_text("<p>elsewhere")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    assert state() == before
    assert before[:3] == [str(other), str(other), "member"]
