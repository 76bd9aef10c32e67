"""The page of a list of cases, used as an analyst would."""

import json
from xml.etree import ElementTree

import networkx as nx
import pytest
from support import any_graph
from support.graphs import in_memory
from support.pages import AWKWARD, SCREENSHOTS, printed, saved, saved_rows, words_of
from support.sharing import rings

import neo4j_simplelocal as sl
from neo4j_simplelocal._page import overview

pytestmark = [pytest.mark.browser, any_graph]

LINES = "#list tbody tr"


def opened(page, tmp_path, graph, cases):
    graph.to_html(cases, tmp_path / "cases.html")
    page.goto((tmp_path / "cases.html").as_uri())
    page.wait_for_selector("#list-row-count:not(:empty)")


def ranks(page):
    return list(map(int, page.locator(f"{LINES} td:first-child").all_text_contents()))


def rank_shown(page):
    return int(page.inner_text("#case-name").split()[1]) if page.is_visible("#case") else None


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


@pytest.fixture
def cliques(page, tmp_path):
    """150 cases of 5 to 9 members, an alert with no case, and one that failed."""
    g = nx.disjoint_union_all([nx.complete_graph(5 + i % 5) for i in range(150)])
    alerts = [f"N{min(part):04}" for part in nx.connected_components(g)]
    g = nx.relabel_nodes(g, lambda node: f"N{node:04}")
    g.add_node("alone")
    graph = in_memory(g)
    cases = sl.cases(sl.detect_many(graph, [*alerts, "alone", "nobody"]))
    opened(page, tmp_path, graph, cases)
    return cases


def test_she_sorts_steps_through_the_cases_and_comes_back_to_her_place(page, cliques):
    assert (ranks(page), page.locator("#strengths [data-rank]").count()) == (list(range(1, 101)), 150)
    page.screenshot(path=SCREENSHOTS / "overview.png")
    page.get_by_role("button", name="size").click()
    page.fill("#list-search", "clear")
    page.click("#list-next")
    order = ranks(page)
    assert [len(cliques[rank - 1].nodes) for rank in order] == [8] * 20 + [9] * 30
    page.locator(LINES).nth(40).focus()
    place = page.evaluate("scrollY")
    press(page, "Enter")
    assert (rank_shown(page), place > 0, page.is_visible("#list")) == (order[40], True, False)
    press(page, "n", "ArrowRight", "n", "p")
    case = cliques[order[42] - 1]
    assert rank_shown(page) == order[42]
    assert page.locator("#rows td.name").all_text_contents() == list(case.nodes)
    assert (page.locator("#picture [data-node]").count(), page.locator("#shares li").count()) == (9, 36)
    page.screenshot(path=SCREENSHOTS / "overview-case.png", full_page=True)

    def is_as_she_left_it():
        page.wait_for_selector("#list:visible")
        return (ranks(page), page.input_value("#list-search"), page.evaluate("scrollY")) == (order, "clear", place)

    page.go_back()
    assert is_as_she_left_it()
    assert page.evaluate("document.activeElement.firstChild.textContent") == str(order[42])
    page.go_forward()
    page.reload()
    page.wait_for_selector("#picture")
    assert rank_shown(page) == order[42]
    press(page, "Escape")
    assert is_as_she_left_it()
    page.locator("[data-rank='150']").click()
    assert rank_shown(page) == 150


def test_a_search_finds_any_member_and_tells_of_alerts_with_no_case(page, cliques):
    page.fill("#list-search", cliques[0].nodes[-1].lower())
    assert (ranks(page), cliques[0].nodes[-1] in page.inner_text(LINES)) == ([1], True)
    for alert, said in (("alone", "No case: alone."), ("nobody", "Failed: nobody.")):
        page.fill("#list-search", alert)
        assert (ranks(page), page.inner_text("#other-matches").strip()) == ([], said)


def test_decisions_and_notes_are_kept_saved_and_printed(page, cliques):
    page.locator(LINES).first.focus()
    press(page, "c", "ArrowDown", "d", "ArrowDown", "d", "d", "Enter", "c")
    note = '=cmd|"x", and\nd <img src=x onerror=alert(1)>'
    page.focus("#note")
    page.keyboard.type(note)
    press(page, "Escape")
    assert (saved_rows(page)[0]["decision"], saved(page, "Save picture")[0]) == (
        "confirmed",
        f"cases-{cliques[2].id}.svg",
    )
    of_case = "".join(printed(page, "overview-case.pdf"))
    assert ("onerror" in of_case, cliques[2].id in of_case, cliques[3].id in of_case) == (True, True, False)
    press(page, "n")
    assert page.input_value("#note") == ""
    page.go_back()
    page.reload()
    page.wait_for_selector(LINES)
    assert page.inner_text("#progress") == "2 confirmed, 1 dismissed, 147 open"

    sheets = "".join(printed(page, "overview.pdf"))
    assert all(case.id in sheets and case.nodes[-1] in sheets for case in cliques)
    assert all(words in sheets for words in ("dismissed", "onerror", "not guilt", "nobody", "alone", "What was asked"))
    page.fill("#list-search", "onerror")
    assert ranks(page) == [3]
    rows = saved_rows(page)
    assert [(one["id"], json.loads(one["nodes"])) for one in rows] == [(one.id, list(one.nodes)) for one in cliques]
    assert [(one["decision"], one["note"]) for one in rows[:4]] == [
        *(("confirmed", ""), ("dismissed", ""), ("confirmed", f"'{note}"), ("", "")),
    ]
    assert (rows[9]["verdict"], rows[9]["graph"], rows[9]["found"][-3:]) == ("clear", "a graph in memory", "UTC")
    assert "1 had no case, and 1 failed. Failed: nobody." in rows[9]["outcome"]


def test_a_browser_that_keeps_nothing_says_so(page, cliques):
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error() } }")
    page.locator(LINES).first.press("c")
    assert "will not keep" in page.inner_text(".alarm")
    assert saved_rows(page)[0]["decision"] == "confirmed"


def test_things_are_found_and_marked_in_drawn_and_undrawn_cases(db, page, tmp_path, monkeypatch):
    monkeypatch.setattr(overview, "MOST_DRAWN", 3)
    made = rings(4)
    graph = made.store(db).graph(db)
    db.run("MATCH (n:Phone|Device) SET n.digits = '555-' + (1000 + n.id) REMOVE n.id")
    cases = sl.discover(graph, member_labels=["Client"], via=["*"])
    opened(page, tmp_path, graph, cases)
    last = [thing for thing, label in made.labels.items() if label == "Phone"][7]  # of the first ring
    page.fill("#list-search", f"555-{1000 + last}")
    assert (page.locator(LINES).count(), f"555-{1000 + last}" in page.inner_text(LINES)) == (1, True)
    page.fill("#list-search", "")
    page.locator(LINES).first.click()
    page.locator("#rows tbody tr", has_text="connector").first.press("x")
    press(page, "n", "n", "n", "n")
    assert "Not drawn" in page.inner_text("#view")
    page.get_by_role("button", name="exclude", exact=True).first.click()
    assert page.locator("#marked button", has_text="exclude 555-").count() == 2
    command, python = page.locator("#calls pre").all_text_contents()
    assert len(eval(python, {"sl": sl, "graph": graph})) == len(cases) - 1
    assert len(json.loads(db.cli(*words_of(command), "--json", cwd=tmp_path).stdout)) == len(cases) - 1

    page.set_viewport_size({"width": 390, "height": 800})
    for name, keys in {"undrawn": [], "case": ["p", "p"], "list": ["Escape"]}.items():
        press(page, *keys)
        page.wait_for_selector("#list:visible" if name == "list" else "#case:visible")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        page.screenshot(path=SCREENSHOTS / f"overview-phone-{name}.png", full_page=True)


def test_names_stay_text_in_the_list_the_case_and_every_saved_file(page, tmp_path):
    names = [*AWKWARD, "=1+1 \x07"]
    graph = in_memory(nx.relabel_nodes(nx.ring_of_cliques(9, 6), dict(enumerate(names))))
    opened(page, tmp_path, graph, sl.cases(sl.detect_many(graph, [names[0], "<b>missing</b>"])))
    assert (names[0] in page.inner_text(LINES), "<b>missing</b>" in page.inner_text("#failed")) == (True, True)
    assert set(json.loads(saved_rows(page)[0]["members"])) == set(names)
    page.locator(LINES).first.click()
    page.locator("#rows tbody tr", has_text="=1+1").first.click()
    assert page.locator("img, #view script").count() == 0
    assert not [cell for one in saved_rows(page) for cell in one.values() if cell.startswith(("=", "-"))]
    picture = ElementTree.fromstring(saved(page, "Save picture")[1])
    assert names[0] in "".join(picture.itertext())
    assert not [part for part in picture.iter() if part.tag.endswith(("script", "img"))]
