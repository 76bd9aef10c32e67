"""One self-contained page about a community, or about the scales of `explore`. It loads nothing from anywhere."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from .._community import origin_of
from .._reading.evidence import evidence
from . import charts, drawing, layout, looks, text
from .calls import Call
from .scene import Limits, Scale, Scene

LIMITS = Limits(nodes=400, edges=2500)
ZOOMS = (1, 2, 4, 8)  # as in page.css
SCRIPTS = ("picture.js", "table.js", "steering.js", "page.js")


class Steering(NamedTuple):
    """What the page needs to write out the next run."""

    calls: Sequence[Call] = ()
    other_names: Sequence[str] = ()  # of nodes that were kept or excluded and have no row; they follow the scene's
    marks: Sequence[tuple[int, str]] = ()  # a node's number, and keep or exclude
    size: int | None = None  # that the run was given


def page(scene: Scene, steering: Steering, stored: int | None) -> str:
    """`stored` is the number of relationships in the whole store, if that is known."""
    places, colours = layout.places(scene), looks.Colours(scene.nodes)
    scales, chosen = scene.scales, scene.scales[scene.chosen]
    communities = [scale.community for scale in scales]
    script = "\n".join(map(_asset, SCRIPTS))

    def for_each_scale(tag: str, contents: Sequence[str]) -> str:
        return "".join(
            f'<{tag} data-scale="{i}"{"" if i == scene.chosen else " hidden"}>{content}</{tag}>'
            for i, content in enumerate(contents)
        )

    drawings = for_each_scale("g", [drawing.draw(scale, places, colours, ZOOMS) for scale in scales])
    return Template(_asset("page.html")).substitute(
        title=text.escaped(text.heading(chosen.community, chosen.subgraph)),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=_asset("page.css"),
        verdict=for_each_scale("p", [text.verdict(community) for community in communities]),
        figures=for_each_scale("dl", [_figures(scale) for scale in scales]),
        picture=drawing.picture(f'{drawings}<g id="marks"></g><g id="lit"></g>', 'id="picture"'),
        legend=looks.legend((node.role for scale in scales for node in scale.subgraph.nodes), colours),
        extent=for_each_scale("span", [scale.extent() for scale in scales]),
        profile=for_each_scale("div", [charts.profile(community, communities) for community in communities]),
        reads=charts.reads(chosen.community.work.reads_by_round, stored),
        data=json.dumps(_data(scene, steering, places, colours), separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")


def _figures(scale: Scale) -> str:
    named = text.figures(scale.community).items()
    return "".join(f"<div><dt>{name}</dt><dd>{text.escaped(value)}</dd></div>" for name, value in named)


def _data(
    scene: Scene, steering: Steering, places: Mapping[int, layout.Place], colours: looks.Colours
) -> dict[str, Any]:
    """Nodes and rows are lists, which page.js names."""
    nodes = [[node.caption, node.title, ":".join(node.labels), colours.of(node)] for node in scene.nodes]
    scales = [
        {
            "members": len(scale.community.nodes),
            "chosen": scale.community.chosen,
            "size": steering.size if scale.community.chosen else len(scale.community.nodes) or None,
            "rows": _rows(scale),
            "nearTies": [ends for ends in scale.drawn_ends() if ends[1] >= scale.subgraph.size],
        }
        for scale in scene.scales
    ]
    return {
        "nodes": nodes + [[name, name, "", looks.OTHER] for name in steering.other_names],
        "places": places,
        "scales": scales,
        "chosen": scene.chosen,
        "zooms": ZOOMS,
        "calls": [{"title": call.title, "parts": call.parts, "words": call.words} for call in steering.calls],
        "marks": steering.marks,
        "via": scene.scales[0].subgraph.via,
        "seedsCanBeMarked": origin_of(scene.scales[0].community).method == "improve",
    }


def _rows(scale: Scale) -> list[list[Any]]:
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
    return [
        [
            *(scale.numbers[number], node.role, node.degree, node.share, node.inside, evidence(scale.subgraph, node)),
            *(lengths.get(number), *last_steps.get(number, [None, ""])),
        ]
        for number, node in enumerate(scale.subgraph.nodes)
    ]
