"""The page of one community, or of the scales of `explore`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from .._community import Community, NodeRef, origin_of, refs_of
from .._reading.reasons import NEAR
from .._reading.subgraph import Subgraph
from .._reading.subgraph_reader import meter_for, read_subgraph
from . import charts, next_run, record
from .document import document
from .looks import Colours
from .names import Names
from .scene import Limits, Scene
from .setting import Setting
from .view import view

LIMITS = Limits(nodes=400, edges=2500, lines=100_000)


def page(setting: Setting, communities: Sequence[Community], chosen_subgraph: Subgraph | None = None) -> str:
    """A command that has read the chosen community's subgraph hands it over."""
    backend = setting.backend

    def subgraph(community: Community) -> Subgraph:
        if community.chosen and chosen_subgraph is not None:
            return chosen_subgraph
        meter = meter_for(community, setting.max_reads, setting.timeout)
        return read_subgraph(backend, community, NEAR, meter=meter, properties=setting.properties)

    scene = Scene([(community, subgraph(community)) for community in communities], LIMITS)
    chosen = scene.scales[scene.chosen].community
    origin, names = origin_of(chosen), Names(scene.nodes)
    seeds = refs_of(origin.seeds, origin.seed_element_ids)
    names.look_up(backend, chain(seeds[: record.MOST_SEEDS], *record.named_in(origin).values()))
    lines = {
        "Method": f"{origin.method}, from each seed by itself" if origin.is_joined else origin.method,
        "Reference set" if origin.method == "improve" else "Seeds": record.seeds_line(list(map(names.of, seeds))),
        **setting.circumstances([origin], names),
    }
    reads = charts.reads(chosen.work.reads_by_round, backend.stored_relationships())
    shown = view(scene, Colours(scene.nodes), lines, setting.surface, reads)
    markable = next_run.Markable(NodeRef(node.name, node.element_id) for node in scene.nodes)
    steering = next_run.of_run(backend, origin, markable, names, setting.flags)
    return document(shown.title, shown.markup, shown.data | steering, ["page"])
