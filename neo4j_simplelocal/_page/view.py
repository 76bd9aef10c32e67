"""One self-contained page about a community, or about the scales of `explore`. It loads nothing from anywhere."""

from __future__ import annotations

import base64
import hashlib
import json
import sys
import uuid
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from .._community import origin_of
from .._options import METHODS, MethodOptions
from .._reading.evidence import Wording, clauses, evidence, tally
from .._reading.links import facts_of
from .._reading.subgraph import Node, Subgraph
from .._values import as_json_text, for_json
from . import charts, drawing, layout, looks, sheet, text
from .calls import Call
from .scene import Limits, Scale, Scene

LIMITS = Limits(nodes=400, edges=2500)
ZOOMS = (1, 2, 4, 8)  # as in picture.css
SCRIPTS = ("text.js", "picture.js", "table.js", "steering.js", "reasons.js", "saving.js", "page.js")
LONGEST_EVIDENCE = 100  # characters that the table shows on a screen. Of more it gives a tally.
MOST_LINES = 100_000  # of one scale, for listing a node's links


class Steering(NamedTuple):
    """What the page needs to write out the next run."""

    calls: Sequence[Call] = ()
    other_names: Sequence[str] = ()  # of nodes that were kept or excluded and have no row; they follow the scene's
    marks: Sequence[tuple[int, str]] = ()  # a node's number, and keep or exclude
    size: int | None = None  # that the run was given


class Context(NamedTuple):
    """What a page says of the run and the graph, beside the scene."""

    warnings: Sequence[str]
    record: Mapping[str, str]
    stored: int | None  # the number of relationships in the whole store, if that is known


def page(scene: Scene, steering: Steering, context: Context) -> str:
    places, colours = layout.places(scene), looks.Colours(scene.nodes)
    scales, chosen = scene.scales, scene.scales[scene.chosen]
    communities = [scale.community for scale in scales]
    script = "\n".join(map(_asset, SCRIPTS))

    def for_each_scale(tag: str, contents: Sequence[str], attributes: str = "") -> str:
        return "".join(
            f'<{tag} data-scale="{i}"{attributes}{"" if i == scene.chosen else " hidden"}>{content}</{tag}>'
            for i, content in enumerate(contents)
        )

    drawings = for_each_scale("g", [drawing.draw(scale, places, colours, ZOOMS) for scale in scales])
    layers = "".join(f'<g id="{name}"></g>' for name in ("tied", "marks", "lit"))
    headings = [text.heading(scale.community, scale.subgraph) for scale in scales]
    return Template(_asset("page.html")).substitute(
        title=text.escaped(headings[scene.chosen]),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=_asset("page.css"),
        picture_style=_asset("picture.css"),
        heading=for_each_scale("span", list(map(text.as_html, headings))),
        verdict=for_each_scale("p", [text.verdict(community) for community in communities]),
        warnings="".join(f"<li>{text.as_html(text.with_names_isolated(one))}</li>" for one in context.warnings),
        figures=for_each_scale("dl", [_figures(scale) for scale in scales], ' class="figures"'),
        picture=drawing.picture(f'<g id="joined"></g>{drawings}{layers}', 'id="picture" tabindex="0"'),
        legend=looks.legend((node.role for scale in scales for node in scale.subgraph.nodes), colours),
        extent=for_each_scale("span", [scale.extent() for scale in scales]),
        columns=text.columns(chosen.community),
        profile=for_each_scale("div", [charts.profile(community, communities) for community in communities]),
        reads=charts.reads(chosen.community.work.reads_by_round, context.stored),
        record="".join(f"<dt>{name}</dt><dd>{text.as_html(line)}</dd>" for name, line in context.record.items()),
        data=json.dumps(_data(scene, steering, places, colours), separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")


def _figures(scale: Scale) -> str:
    return "".join(
        f'<div><dt>{name}</dt><dd class="value">{text.escaped(value)}</dd><dd class="note">{meaning}</dd></div>'
        for name, value, meaning in text.figures(scale.community)
    )


def _data(
    scene: Scene, steering: Steering, places: Mapping[int, layout.Place], colours: looks.Colours
) -> dict[str, Any]:
    """Nodes and rows are lists, which page.js names."""
    wording = Wording(text.naming(scene.nodes), text.isolated)
    properties = list(scene.nodes[0].properties) if scene.nodes else []
    nodes = [_node(node, colours, wording) for node in scene.nodes]
    scales = [
        {
            "members": len(scale.community.nodes),
            "chosen": scale.community.chosen,
            "size": steering.size if scale.community.chosen else len(scale.community.nodes) or None,
            "rows": _rows(scale, wording),
            **_links(scale.subgraph, wording),
        }
        for scale in scene.scales
    ]
    origin = origin_of(scene.scales[0].community)
    return {
        "nodes": nodes + [[name, name, "", looks.OTHER, name, [], None] for name in steering.other_names],
        "properties": properties,
        "places": places,
        "scales": scales,
        "chosen": scene.chosen,
        "zooms": ZOOMS,
        "calls": [{"title": call.title, "parts": call.parts, "words": call.words} for call in steering.calls],
        "marks": steering.marks,
        "via": scene.scales[0].subgraph.via,
        "offeredMarks": [
            one.name for one in METHODS.get(origin.method, MethodOptions).declared() if one.kind == "nodes"
        ],
        "seedsCanBeMarked": origin.method == "improve",
        "formulaStarts": sheet.FORMULA,
        "id": uuid.uuid4().hex,  # under which the browser keeps its marks
    }


def _node(node: Node, colours: looks.Colours, wording: Wording) -> list[Any]:
    """One that has no key shows only its title, and goes by its element id in a saved list."""
    key, element_id = (node.caption, None) if node.has_key else (node.title, node.element_id)
    return [key, node.title, ":".join(node.labels), colours.of(node), wording.name_of(node), _values(node), element_id]


def _values(node: Node) -> list[Any]:
    """Of its properties. JavaScript would round a large whole number, so that goes as text, as a list does."""

    def shown(value: Any) -> Any:
        is_exact = isinstance(value, str | float | None) or (type(value) is int and abs(value) < 2**53)
        return value if is_exact else as_json_text(value)

    return [shown(for_json(value)) for value in node.properties.values()]


def _links(subgraph: Subgraph, wording: Wording) -> dict[str, Any]:
    """For each row, a line for each clause: the other row, its words in `phrases`, and the rows of its things.

    The outsiders come first, as their links are what the picture does not show.
    """
    in_full, phrases = wording._replace(most_named=sys.maxsize), dict[tuple[str, str], int]()
    connectors = {node.element_id: number for number, node in enumerate(subgraph.connectors, subgraph.member_count)}
    lines: list[list[list[int]] | None] = [None] * len(subgraph.nodes)
    room = MOST_LINES
    for number in [*range(subgraph.size, len(lines)), *range(subgraph.size)]:
        if room <= 0:
            break
        is_thing, of_row = subgraph.via and subgraph.member_count <= number < subgraph.size, []
        for before, after, facts in clauses(facts_of(subgraph, number), in_full):
            things = [] if is_thing else [connectors.get(fact.thing.element_id) for fact in facts if fact.thing]
            phrase = phrases.setdefault(("shared by" if is_thing else before, after), len(phrases))
            of_row.append([facts[0].other, phrase, *filter(None, things)])
        lines[number], room = of_row, room - len(of_row)
    return {"links": lines, "phrases": list(phrases)}


def _rows(scale: Scale, wording: Wording) -> list[list[Any]]:
    """Those of `explain`, with the last step of a path in place of the whole."""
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
        rows.append(
            [
                *(scale.numbers[number], node.role, node.degree, node.share, node.inside, said),
                *(node.score, lengths.get(number), *last_steps.get(number, [None, ""])),
                tally(facts) if len(said) > LONGEST_EVIDENCE else None,
            ]
        )
    return rows
