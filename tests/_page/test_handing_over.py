"""The page as a case file, in Chromium: printed, saved, by keyboard, in other scripts and on other screens."""

import csv
import io
import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from support.graphs import in_memory
from support.pages import SCREENSHOTS, column, row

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


def saved(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_a_print_has_every_row_with_headings_on_each_sheet(large):
    import pypdf

    large.click("#next")
    sheets = [
        sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(large.pdf(path=SCREENSHOTS / "page.pdf"))).pages
    ]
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
    assert stops[:9] == [
        *("zoom-in", "picture", "search", "next", "BUTTON node", "TR N0000"),
        *("BUTTON keep", "BUTTON exclu", "BUTTON Copy"),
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
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    reasons = graph.explain(found)
    assert (name, content[:3]) == ("case.csv", b"\xef\xbb\xbf")
    assert [line["node"].removeprefix("'") for line in rows] == [reason.node for reason in reasons]
    assert not [cell for line in rows for cell in line.values() if cell.lstrip().startswith(("=", "@"))]
    assert [line["evidence"] for line in rows] == [reason.evidence for reason in reasons]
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
