"""The scripts in cypher/, typed into Neo4j Browser. Screenshots go to build/screenshots."""

import pytest
from support import ROOT
from support.pages import AWKWARD, SCREENSHOTS, calls_of

import neo4j_simplelocal as sl
from neo4j_simplelocal._demo import bank as demo_bank
from neo4j_simplelocal._demo import novel as demo_novel

pytestmark = pytest.mark.browser


class Browser:
    def __init__(self, tab, db):
        self.tab = tab
        tab.goto(db.sandbox.status()["browser"])
        tab.get_by_test_id("username").fill("neo4j")
        tab.get_by_test_id("password").fill(db.login.password)
        tab.get_by_test_id("connect").click()
        tab.get_by_text("You are connected").wait_for()
        self.enter(":style " + " ".join((ROOT / "cypher" / "style.grass").read_text().split()))

    def enter(self, text):
        self.tab.locator("#monaco-main-editor").click()
        self.tab.keyboard.insert_text(text)
        self.tab.get_by_test_id("editor-Run").click()

    def run(self, text):
        self.enter(":clear")
        self.tab.get_by_test_id("frame").wait_for(state="detached")
        self.enter(text)
        self.tab.get_by_test_id("cypherFrameSidebarAscii").wait_for()

    def script(self, name):
        self.run((ROOT / "cypher" / f"{name}.cypher").read_text().strip())

    def drawn(self, key):
        """The colour of each node that has the key."""
        nodes = self.tab.locator("svg g.node")
        nodes.first.wait_for()
        read = "n => [n.__data__.propertyMap[key], n.querySelector('circle.b-outline').getAttribute('fill')]"
        return {name: colour for name, colour in nodes.evaluate_all(f"(all, key) => all.map({read})", key) if name}

    def table(self):
        self.tab.locator("table td").first.wait_for()
        return self.tab.locator("table").first.inner_text()

    def photograph(self, name):
        self.tab.wait_for_timeout(2500)  # for the layout to settle
        self.tab.screenshot(path=SCREENSHOTS / f"{name}.png")


def test_an_analyst_types_one_call_and_sees_the_community(db, tab):
    graph = sl.Neo4jGraph(db.driver, **demo_novel.GRAPH)
    db.load_demo()
    found = sl.detect(graph, ["Enjolras"])
    graph.write(found, "Circle")
    browser = Browser(tab, db)
    browser.script("02-detect")
    assert browser.drawn("name") == dict.fromkeys(found.nodes, "#2F7ED8")
    browser.photograph("browser-novel")


def test_an_analyst_works_through_the_bank(db, tab):
    db.load_bank()
    db.run("MATCH (c:Client {number: 'C00140'}) SET c.number = $name", name=AWKWARD[1])
    db.run("MATCH (c:Client {number: 'C00151'}) SET c.number = $name", name=AWKWARD[2])
    graph = sl.Neo4jGraph(db.driver, **demo_bank.GRAPH)
    scales = sl.explore(graph, [demo_bank.SEED], **demo_bank.OPTIONS)
    ring = next(scale for scale in scales if scale.chosen)
    browser = Browser(tab, db)

    browser.script("bank/01-ring")
    assert browser.drawn("number") == dict.fromkeys(ring.nodes, "#8DC1F2")
    browser.script("bank/02-draw-why")
    assert set(browser.drawn("number")) == set(ring.nodes)
    assert set(browser.drawn("digits").values()) == {"#F0E442"}
    browser.photograph("browser-why")
    browser.script("bank/03-list-why")
    assert AWKWARD[1] in browser.table()
    browser.script("bank/04-scales")
    assert all(str(round(scale.conductance, 3)) in browser.table() for scale in scales)
    browser.script("bank/05-draw-scale")
    assert set(browser.drawn("number")) == set(scales[1].nodes)
    browser.photograph("browser-scale")
    browser.script("bank/06-correct")
    assert str(db.one("MATCH (c:Ring) RETURN count(c)")) in browser.table().split()
    browser.script("bank/07-rank-cases")
    assert "clear" in browser.table()
    browser.photograph("browser-alerts")
    browser.script("bank/08-label-cases")
    assert "The write passed over" in browser.table()
    browser.script("bank/09-draw-case")
    assert set(ring.nodes) == set(browser.drawn("number"))
    assert set(browser.drawn("number").values()) == {"#C24E00"}
    browser.photograph("browser-rings")
    browser.script("bank/10-queue-alerts")
    assert db.one("MATCH (job:SimpleLocalJob) RETURN elementId(job)") in browser.table()

    browser.run(calls_of(graph.to_html(ring), exclude=[AWKWARD[2]])["Cypher"])
    steered = sl.detect(graph, [demo_bank.SEED], exclude=[AWKWARD[2]], **demo_bank.OPTIONS)
    assert set(browser.drawn("number")) == set(steered.nodes)
