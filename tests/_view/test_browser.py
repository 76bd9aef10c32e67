"""Neo4j Browser and the HTML page, in headless Chromium. Screenshots go to build/screenshots."""

import os
import shutil

import networkx as nx
import pytest
from support import ROOT
from support.servers import simplelocal

import neo4j_simplelocal as sl
from neo4j_simplelocal._cli import demo_novel

pytestmark = pytest.mark.browser

SCREENSHOTS = ROOT / "build" / "screenshots"
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
COLOURS = """canvases => {
  const seen = new Set();
  for (const canvas of canvases) {
    const data = canvas.width && canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height).data || [];
    for (let i = 0; i < data.length; i += 4) seen.add((data[i] << 16) + (data[i + 1] << 8) + data[i + 2]);
  }
  return [0xe66100, 0x6ab0f3, 0xc5c9cf].every(colour => seen.has(colour));
}"""


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("SIMPLELOCAL_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, or name it in SIMPLELOCAL_CHROMIUM."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[OFFLINE, "--no-proxy-server"])
        page = browser.new_page(viewport={"width": 1180, "height": 760})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


def test_an_analyst_types_one_call_and_sees_the_community(db, page):
    graph = sl.Neo4jGraph(db.driver, **demo_novel.GRAPH)
    db.load_demo()
    found = sl.detect(graph, ["Enjolras"])
    graph.write(found, "Circle")

    def enter(text):
        page.locator("#monaco-main-editor").click()
        page.keyboard.insert_text(text)
        page.get_by_test_id("editor-Run").click()

    page.goto(db.sandbox.status()["browser"])
    page.get_by_test_id("username").fill("neo4j")
    page.get_by_test_id("password").fill(db.login.password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected").wait_for()
    enter(":style " + " ".join((ROOT / "cypher" / "style.grass").read_text().split()))
    enter(":clear")
    enter((ROOT / "cypher" / "02-detect.cypher").read_text().partition("\n")[2].strip())
    nodes = page.locator("svg g.node")
    nodes.nth(len(found.nodes) - 1).wait_for()
    assert sorted(nodes.evaluate_all("nodes => nodes.map(n => n.__data__.propertyMap.name)")) == list(found.nodes)
    fills = nodes.locator("circle.b-outline").evaluate_all("circles => circles.map(c => c.getAttribute('fill'))")
    assert set(fills) == {"#2F7ED8"}
    page.wait_for_timeout(2500)  # for the layout to settle
    page.screenshot(path=SCREENSHOTS / "browser.png")


def shown(page, tmp_path, g, *arguments):
    """Open the page of a run, wait until seeds, members and boundary are painted, and return its text."""
    nx.write_edgelist(g, tmp_path / "edges.tsv", delimiter="\t", data=False)
    simplelocal(*arguments, "--file", tmp_path / "edges.tsv", "--delimiter=tab", "--html", tmp_path / "page.html")
    problems = []
    page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))
    page.on("pageerror", problems.append)
    page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    page.set_viewport_size({"width": 1180, "height": 1150})
    page.goto((tmp_path / "page.html").as_uri())
    page.frames[1].wait_for_function(f"() => ({COLOURS})(document.querySelectorAll('canvas'))", polling=500)
    page.wait_for_timeout(2500)
    page.screenshot(path=SCREENSHOTS / f"page-{len(g)}.png")
    assert problems == []
    return page.inner_text("body")


def test_the_page_draws_offline_and_names_stay_text(page, tmp_path):
    names = {"Joly": "</script><script>alert(1)</script>", "Bahorel": "<img src=x onerror=alert(2)> & <!--"}
    text = shown(page, tmp_path, nx.relabel_nodes(nx.les_miserables_graph(), names), "detect", "Enjolras")
    for part in ("around Enjolras", "Conductance against size", "the whole store: 254", *names.values()):
        assert part in text


def test_the_page_draws_a_part_of_ten_thousand_members_and_says_so(page, tmp_path):
    g = nx.disjoint_union(nx.random_regular_graph(4, 10_000, 0), nx.random_regular_graph(4, 12_000, 1))
    g.add_edges_from((0, 10_000 + i) for i in range(3))
    seed = min(node for node in nx.descendants_at_distance(g, 0, 3) if node < 10_000)  # near enough to draw the bridge
    assert "the 400 of 10,000 members nearest the seeds" in shown(page, tmp_path, g, "detect", seed, "--size", 10_000)
