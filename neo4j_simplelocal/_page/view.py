"""The figures, picture and table of a community, or of the scales of `explore`: a page, or one case of an overview."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._community import Community, origin_of
from .._notices import Surface
from .._reading.evidence import Wording, clauses, evidence, tally
from .._reading.links import facts_of
from .._reading.subgraph import Node, Subgraph
from .._values import as_json_text, for_json
from . import charts, drawing, layout, looks, text
from .document import filled
from .record import as_html
from .scene import Scale, Scene

ZOOMS = (0.6, 1, 2, 4, 8)  # as in picture.css; the first is that of a phone
LONGEST_EVIDENCE = 100  # characters that the table shows on a screen. Of more it gives a tally.

Lines = list[list[int]]


class View(NamedTuple):
    title: str
    markup: str
    data: dict[str, Any]


def view(scene: Scene, colours: looks.Colours, record: Mapping[str, str], surface: Surface, chart: str = "") -> View:
    """A further `chart` stands beside that of the conductance."""
    places = layout.places(scene)
    scales, chosen = scene.scales, scene.scales[scene.chosen].community
    communities = [scale.community for scale in scales]

    def for_each_scale(tag: str, contents: Sequence[str], attributes: str = "") -> str:
        return "".join(
            f'<{tag} data-scale="{i}"{attributes}{"" if i == scene.chosen else " hidden"}>{content}</{tag}>'
            for i, content in enumerate(contents)
        )

    drawings = for_each_scale("g", [drawing.draw(scale, places, colours, ZOOMS) for scale in scales])
    layers = "".join(f'<g id="{name}"></g>' for name in ("tied", "marks", "lit"))
    headings = [text.heading(scale.community, scale.subgraph) for scale in scales]
    profiles = for_each_scale("div", [charts.profile(community, communities) for community in communities])
    markup = filled(
        "view.html",
        heading=for_each_scale("span", list(map(text.as_html, headings))),
        verdict=for_each_scale("div", list(map(_verdict, communities))),
        warnings=for_each_scale("ul", [warnings(text.warnings(one), surface) for one in communities]),
        figures=for_each_scale("dl", [_figures(scale) for scale in scales], ' class="figures"'),
        picture=drawing.picture(f'<g id="joined"></g>{drawings}{layers}', 'id="picture" tabindex="0"'),
        legend=looks.legend([node for scale in scales for node in scale.subgraph.nodes], colours),
        extent=for_each_scale("span", [scale.extent() for scale in scales]),
        columns=text.columns(chosen),
        charts="" if origin_of(chosen).is_joined else profiles + chart,
        record=as_html(record),
    )
    return View(headings[scene.chosen], markup, _data(scene, places, colours))


def warnings(messages: Sequence[str], surface: Surface) -> str:
    return "".join(f"<li>{text.as_html(text.with_names_isolated(one))}</li>" for one in surface.word_all(messages))


def _verdict(community: Community) -> str:
    return f'<p>{text.verdict(community)}</p> <p class="caveat">{text.caveat(community)}</p>'


def _figures(scale: Scale) -> str:
    return "".join(
        f'<div><dt>{name}</dt><dd class="value">{text.escaped(value)}</dd><dd class="note">{meaning}</dd></div>'
        for name, value, meaning in text.figures(scale.community)
    )


def _data(scene: Scene, places: Mapping[int, layout.Place], colours: looks.Colours) -> dict[str, Any]:
    """Nodes and rows are lists, which view.js names."""
    wording = Wording(text.naming(scene.nodes), text.isolated)
    origin = origin_of(scene.scales[scene.chosen].community)
    return {
        "nodes": [_node(node, colours, wording) for node in scene.nodes],
        "properties": list(scene.nodes[0].properties) if scene.nodes else [],
        "places": places,
        "scales": [_scale(scale, wording, scene.limits.lines) for scale in scene.scales],
        "chosen": scene.chosen,
        "zooms": ZOOMS,
        "via": scene.scales[0].subgraph.via,
        "seedsCanBeMarked": origin.method == "improve",
    }


def _scale(scale: Scale, wording: Wording, most_lines: int) -> dict[str, Any]:
    community = scale.community
    lines, phrases = _links(scale.subgraph, _in_full(wording), most_lines)
    return {
        "members": len(community.nodes),
        "chosen": community.chosen,
        "size": dict(origin_of(community).settings).get("size") if community.chosen else len(community.nodes) or None,
        "verdict": text.verdict_of(community),
        "strength": community.strength,
        "rows": _rows(scale, wording, lines),
        "links": lines,
        "phrases": phrases,
    }


def _in_full(wording: Wording) -> Wording:
    return wording._replace(most_named=sys.maxsize)


def _node(node: Node, colours: looks.Colours, wording: Wording) -> list[Any]:
    """One that has no key goes by its title."""
    key, labels = node.caption if node.has_key else node.title, ":".join(node.labels)
    element_id = node.element_id if node.labels or node.element_id != node.title else None  # A value has none.
    shown = key, node.title, labels, colours.of(node), wording.name_of(node)
    return [*shown, _values(node), element_id, node.has_key]


def _values(node: Node) -> list[Any]:
    """Of its properties. JavaScript would round a large whole number, so that goes as text, as a list does."""

    def shown(value: Any) -> Any:
        is_exact = isinstance(value, str | float | None) or (type(value) is int and abs(value) < 2**53)
        return value if is_exact else as_json_text(value)

    return [shown(for_json(value)) for value in node.properties.values()]


def _links(subgraph: Subgraph, wording: Wording, room: int) -> tuple[list[Lines | None], list[tuple[str, str]]]:
    """For each row, a line for each clause: the other row, the number of its phrase, and the rows of its things.

    The outsiders come first, as their links are what the picture does not show. Rows past the `room` have None.
    """
    phrases: dict[tuple[str, str], int] = {}
    connectors = {node.element_id: number for number, node in enumerate(subgraph.connectors, subgraph.member_count)}
    lines: list[Lines | None] = [None] * len(subgraph.nodes)
    for number in [*range(subgraph.size, len(lines)), *range(subgraph.size)]:
        if room <= 0:
            break
        is_thing, of_row = subgraph.via and subgraph.member_count <= number < subgraph.size, []
        for before, after, facts in clauses(facts_of(subgraph, number), wording):
            things = [] if is_thing else [connectors.get(fact.thing.element_id) for fact in facts if fact.thing]
            phrase = phrases.setdefault(("shared by" if is_thing else before, after), len(phrases))
            of_row.append([facts[0].other, phrase, *filter(None, things)])
        lines[number], room = of_row, room - len(of_row)
    return lines, list(phrases)


def _rows(scale: Scale, wording: Wording, lines: Sequence[Lines | None]) -> list[list[Any]]:
    """Those of `explain`, with the last step of a path in place of the whole.

    Evidence that is long or leaves something out is None where the page can put it together from the row's `lines`.
    """
    typed = scale.subgraph.typed_edges
    types: dict[int, list[str]] = {step.edge: [] for step in scale.steps.values()}
    for edge, name in zip(typed.pairs.tolist(), typed.types, strict=True):
        if edge in types:
            types[edge].append(name)
    lengths = dict.fromkeys(scale.subgraph.seeds, 0)
    last_steps = {}
    for number, step in scale.steps.items():
        lengths[number] = lengths[step.before] + 1
        last_steps[number] = [step.before, ", ".join(types[step.edge])]
    rows = []
    for number, node in enumerate(scale.subgraph.nodes):
        facts = facts_of(scale.subgraph, number)
        said = evidence(scale.subgraph, node, facts, wording)
        is_long = len(said) > LONGEST_EVIDENCE
        is_whole = not is_long and said == evidence(scale.subgraph, node, facts, _in_full(wording))
        rows.append(
            [
                *(scale.numbers[number], node.role, node.degree, node.share, node.inside),
                said if is_whole or lines[number] is None else None,
                *(node.score, lengths.get(number), *last_steps.get(number, [None, ""])),
                tally(facts) if is_long else None,
            ]
        )
    return rows
