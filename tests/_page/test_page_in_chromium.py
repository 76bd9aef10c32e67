"""The page, used as an analyst would. Screenshots go to build/screenshots."""

import shlex

import networkx as nx
import pytest
from support.graphs import in_memory
from support.pages import AWKWARD, SCREENSHOTS, calls_of, column, row
from support.servers import simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank as demo_bank

pytestmark = pytest.mark.browser

SHOWN = "[data-scale]:not([hidden])"


def places(page):
    read = "all => all.map(shape => [shape.dataset.node, shape.getScreenCTM().e, shape.getScreenCTM().f])"
    return {node: place for node, *place in page.locator(f"{SHOWN} [data-node]").evaluate_all(read)}


def test_the_slider_steps_through_the_banks_scales_and_a_row_lights_its_path(db, page, tmp_path):
    db.load_bank()
    graph = sl.Neo4jGraph(db.driver, **demo_bank.GRAPH)
    scales = sl.explore(graph, [demo_bank.SEED], **demo_bank.OPTIONS)
    graph.to_html(scales, tmp_path / "page.html")
    page.goto((tmp_path / "page.html").as_uri())
    assert "detect's choice" in page.inner_text("#scale-name")
    page.screenshot(path=SCREENSHOTS / "page-bank.png", full_page=True)

    seen, dots = {}, []
    for position, scale in enumerate(scales):
        page.locator("#slider").fill(str(position))
        assert page.locator(f"{SHOWN} dd").first.inner_text() == str(len(scale.nodes))
        assert (f"--size {len(scale.nodes)}" in page.inner_text("#calls")) != scale.chosen
        assert len(places(page)) >= len(scale.nodes) + len(scale.connectors)
        assert all(seen.setdefault(node, place) == place for node, place in places(page).items())
        joiners = set(scale.nodes) - set(scales[position - 1].nodes) if position else set()
        marked_new = page.locator("tbody tr:has(.new) td.name")
        named = marked_new.all_text_contents()
        while page.is_enabled("#next"):
            page.click("#next")
            named += marked_new.all_text_contents()
        assert set(named) == joiners
        assert page.locator("#joined circle").count() == len(joiners)
        assert not joiners or min(joiners) in page.inner_text("#joins")
        dots.append(float(page.get_attribute(f"{SHOWN} circle.shown", "cx")))
    assert dots == sorted(set(dots))
    page.screenshot(path=SCREENSHOTS / "page-bank-largest.png", full_page=True)

    page.locator("#slider").fill("1")
    farthest = max((one for one in graph.explain(scales[1]) if one.role == "member"), key=lambda one: len(one.path))
    row(page, farthest.node).click()
    steps = page.locator("#path b").all_text_contents()
    assert (steps[0], steps[-1], len(steps)) == (demo_bank.SEED, farthest.node, len(farthest.path))
    assert page.locator("#lit line").count() == len(farthest.path) - 1
    lines = page.locator("#shares li").all_inner_texts()
    for link in farthest.links:
        assert any(line.startswith(f"{farthest.node}: ") and line.endswith(link.other) for line in lines)
    assert len([line for line in lines if ": shares " in line]) == len(
        {one.other for one in farthest.links if one.thing}
    )
    assert page.locator("tbody tr", has_text="connector").first.locator("button").all_text_contents() == ["exclude"]
    assert page.evaluate("rows.scrollWidth <= rows.clientWidth")
    page.screenshot(path=SCREENSHOTS / "page-bank-path.png", full_page=True)

    page.click("#fit")
    assert all(place != seen[node] for node, place in places(page).items())
    page.locator(f"{SHOWN} [data-node] circle").last.click()
    assert page.locator('tr[aria-current="true"] td').first.inner_text() == page.locator("#path b").last.inner_text()
    page.fill("#search", "near")
    page.locator("tbody tr").first.press("Enter")
    assert "is outside the set" in page.inner_text("#path")
    assert page.locator("#tied line").count() == page.locator("#shares li").count() >= 1


def test_names_stay_text_in_the_table_and_in_the_command_that_is_copied(page, tmp_path):
    names = dict(zip(["Joly", "Bahorel", "Feuilly", "Bossuet"], AWKWARD, strict=False))
    g = nx.relabel_nodes(nx.les_miserables_graph(), names)
    nx.to_pandas_edgelist(g)[["source", "target"]].to_csv(tmp_path / "edges.csv", index=False)
    simplelocal("detect", "Enjolras", "--file", tmp_path / "edges.csv", "--html", tmp_path / "page.html")
    page.goto((tmp_path / "page.html").as_uri())
    assert not page.is_visible("#slider")
    assert "the whole store: 254" in page.inner_text("body")
    assert set(column(page, 1)) > set(names.values())

    for name, mark in zip(names.values(), ["keep", "exclude", "keep", "exclude"], strict=True):
        row(page, name).get_by_role("button", name=mark).click()
    row(page, AWKWARD[0]).get_by_role("button", name="keep").click()  # takes it off again
    assert row(page, "Enjolras").get_by_role("button").count() == 0
    assert page.locator("#marks text").all_text_contents() == ["✕", "✓", "✕"]
    page.get_by_role("button", name="Copy").click()
    page.get_by_role("button", name="Copied").wait_for()
    command = page.evaluate("navigator.clipboard.readText()")
    assert shlex.split(command)[-6:] == ["--keep", AWKWARD[2], "--exclude", AWKWARD[1], "--exclude", AWKWARD[3]]
    assert [command] == list(
        calls_of((tmp_path / "page.html").read_text("utf-8"), AWKWARD[2:3], AWKWARD[1:4:2]).values()
    )
    row(page, AWKWARD[1]).locator("td").first.click()
    assert page.locator("#path b").all_text_contents() == ["Enjolras", AWKWARD[1]]
    page.screenshot(path=SCREENSHOTS / "page-names.png", full_page=True)
    page.set_viewport_size({"width": 420, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 420


def test_twenty_thousand_members_are_all_in_the_table_and_few_in_the_document(page, tmp_path):
    g = nx.disjoint_union(nx.random_regular_graph(6, 20_000, 0), nx.random_regular_graph(6, 24_000, 1))
    g.add_edges_from((0, 20_000 + i) for i in range(3))
    graph = in_memory(g)
    found = sl.detect(graph, [0], size=20_000)
    graph.to_html(found, tmp_path / "page.html")
    page.goto((tmp_path / "page.html").as_uri())
    assert "the 400 of 20,000 members nearest the seeds" in page.inner_text("body")
    assert page.inner_text("#row-count") == "Rows 1–100 of 20,003"
    assert page.locator("*").count() < 5000

    page.click("#next")
    assert column(page, 1)[0] == "100"
    page.get_by_role("button", name="degree").click()
    page.get_by_role("button", name="degree").click()
    assert (column(page, 1)[0], column(page, 4)[0]) == ("0", "9")
    page.fill("#search", "19999 member")
    assert column(page, 1) == ["19999"]
    row(page, "19999").click()
    (path,) = (one.path for one in graph.explain(found) if one.node == 19_999)
    assert page.locator("#path b").all_text_contents() == list(map(str, path))
    assert page.locator("#lit line").count() == len(path) - 1
    page.screenshot(path=SCREENSHOTS / "page-large.png", full_page=True)
    page.fill("#search", "no such name")
    assert page.inner_text("#row-count") == "No row matches"


def test_a_notebooks_card_shows_its_picture_and_names_as_text(page):
    g = nx.relabel_nodes(nx.les_miserables_graph(), {"Joly": AWKWARD[0], "Bahorel": AWKWARD[1]})
    found = sl.detect(in_memory(g, "weight"), ["Enjolras"])
    page.set_content(found._repr_html_())
    assert column(page, 1)[0] == "Enjolras"
    assert set(column(page, 1)) > set(AWKWARD[:2])
    assert page.locator("[data-node]:visible").count() > len(found.nodes)
    page.screenshot(path=SCREENSHOTS / "notebook.png", full_page=True)
