"""What a write answers, whole enough to be asked again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..._community import Community, Origin, origin_of, refs_of, sort_order
from ..._options import SCAN, MethodOptions, goes_by_things
from ..._reading.ties import is_value
from ..definition import Definition
from ..session import temporals
from .known import Known, Nodes, by_name, names

OF_NODES = ("keep", "exclude")
# These change how an answer is named, or where it is cut short, and not what is asked.
INCIDENTAL = ("key_property", "total_volume", "max_reads", "timeout")
ON_ANOTHER_GRAPH = "was found in memory, or by a release that did not record the graph's options"
EDITED = "had its nodes changed after it was found"
PICKED = "was picked from the cases of a scan, which would bring back the others; a scan can have a limit"


class SeedSet(NamedTuple):
    nodes: Nodes
    member_labels: tuple[str, ...] = ()  # those that `via` took from them, since it was given none
    weights: tuple[float, ...] = ()  # one for each, if `related` was given any


@dataclass(frozen=True)
class Part:
    """One method with its options, for each of some seed sets."""

    method: str
    options: dict[str, Any]  # of the graph and of the method, apart from those in OF_NODES
    seed_sets: tuple[SeedSet, ...]
    keep: Nodes = ()
    exclude: Nodes = ()
    obstacle: str | None = None  # why it cannot be asked again, to follow "a result"
    is_batch: bool = False  # and not one result that was written by itself
    excluded_values: tuple[str, ...] = ()  # those in `exclude` that are values of `via_properties`, and so no nodes

    @classmethod
    def of_batch(cls, graph: Definition, seeds: Iterable[Any], asked: MethodOptions) -> Part:
        """`detect` for each seed by itself."""
        options = asked.settings()
        del options["skip_missing"]  # A batch and a refresh go on without a missing seed anyway.
        keep, exclude = (
            tuple(Known.of(node, graph.key_property) for node in options.get(name, ())) for name in OF_NODES
        )
        seed_sets = tuple(SeedSet((Known.of(seed, graph.key_property),)) for seed in seeds if seed is not None)
        part = cls("detect", _plain(graph.settings() | options), seed_sets, keep, exclude, is_batch=True)
        return part.with_values_apart()

    @classmethod
    def of_result(cls, community: Community, graph: Definition, is_batch: bool) -> Part:
        """`graph` is the one that it is written to."""
        origin = origin_of(community)
        options = dict(origin.settings)
        if not community.chosen:  # `explore` chooses the candidate whose size it is given.
            options["size"] = len(community.nodes)
        taken_labels = () if "member_labels" in options else origin.member_labels
        given_weights = options.pop("seed_weights", ())
        weights = tuple(given_weights[i] for i in sort_order(origin.seeds)) if given_weights else ()
        is_edited = tuple(community.nodes) != origin.names
        return cls(
            origin.method,
            _plain((origin.graph_settings or graph.settings()) | options),
            (SeedSet(seeds_of(community, graph.key_property), taken_labels, weights),),
            _nodes(origin, options.get("keep", ()), origin.keep_element_ids, graph.key_property),
            _nodes(origin, options.get("exclude", ()), origin.exclude_element_ids, graph.key_property),
            ON_ANOTHER_GRAPH if origin.graph_settings is None else EDITED if is_edited else None,
            is_batch,
        ).with_values_apart()

    @classmethod
    def of_scan(cls, scan: Origin, graph: Definition, is_whole: bool) -> Part:
        """`is_whole` if its cases are written as it found them."""
        options = dict(scan.settings)
        return cls(
            SCAN,
            _plain((scan.graph_settings or graph.settings()) | options),
            seed_sets=(),
            exclude=_nodes(scan, options.get("exclude", ()), scan.exclude_element_ids, graph.key_property),
            obstacle=ON_ANOTHER_GRAPH if scan.graph_settings is None else None if is_whole else PICKED,
            is_batch=True,
        ).with_values_apart()

    def with_values_apart(self) -> Part:
        values = {node for node in self.exclude if is_value(node.name, self.options.get("via_properties"))}
        nodes = tuple(node for node in self.exclude if node not in values)
        return replace(self, exclude=nodes, excluded_values=names(by_name(values)))

    @property
    def seeds(self) -> set[Known]:
        return {seed for seed_set in self.seed_sets for seed in seed_set.nodes}

    @property
    def weights(self) -> dict[Known, float]:
        return {seed: weight for one in self.seed_sets for seed, weight in zip(one.nodes, one.weights, strict=False)}

    @property
    def nodes(self) -> set[Known]:
        return {*self.seeds, *self.keep, *self.exclude}

    @property
    def settings(self) -> dict[str, Any]:
        taken_labels = sorted({label for seed_set in self.seed_sets for label in seed_set.member_labels})
        exclude = [*names(self.exclude), *self.excluded_values]
        more: dict[str, list[Any]] = {"member_labels": taken_labels, "keep": list(names(self.keep)), "exclude": exclude}
        if weights := self.weights:
            more["seed_weights"] = [weights.get(seed, 1.0) for seed in by_name(self.seeds)]
        return self.options | {name: value for name, value in more.items() if value}

    def with_nodes(self, now: Callable[[Known], Known]) -> Part:
        seed_sets = (seed_set._replace(nodes=tuple(map(now, seed_set.nodes))) for seed_set in self.seed_sets)
        return replace(
            self,
            seed_sets=tuple(dict.fromkeys(seed_sets)),
            keep=tuple(map(now, self.keep)),
            exclude=tuple(map(now, self.exclude)),
        )

    def with_member_labels(self, labels_of: Callable[[Nodes], tuple[str, ...]]) -> Part:
        """For each seed set that lacks them, if `via` takes them from its seeds."""
        if not goes_by_things(self.options) or self.options.get("member_labels"):
            return self
        seed_sets = (one._replace(member_labels=one.member_labels or labels_of(one.nodes)) for one in self.seed_sets)
        return replace(self, seed_sets=tuple(seed_sets))


@dataclass(frozen=True)
class Question:
    """It has several parts only if Python was given results of different methods or options."""

    parts: tuple[Part, ...]

    @classmethod
    def of(cls, communities: Iterable[Community], graph: Definition, is_batch: bool) -> Question:
        alike: dict[str, list[Part]] = defaultdict(list)
        for community in communities:
            part = Part.of_result(community, graph, is_batch)
            alike[temporals.dumps(vars(part) | {"seed_sets": None})].append(part)
        joined = (replace(parts[0], seed_sets=tuple(part.seed_sets[0] for part in parts)) for parts in alike.values())
        return cls(tuple(joined))

    @classmethod
    def from_json(cls, text: str, known: Callable[[list[Any]], Known]) -> Question:
        stored, parts = temporals.loads(text), []
        for part in stored:
            if "is_batch" not in part:  # Format 2 has bare seeds.
                is_batch = len(stored) > 1 or len(part["seed_sets"]) > 1
                part = part | {"is_batch": is_batch, "seed_sets": [(seeds, ()) for seeds in part["seed_sets"]]}
            nodes = {name: tuple(map(known, part[name])) for name in OF_NODES}
            seed_sets = (SeedSet(tuple(map(known, seeds)), *map(tuple, rest)) for seeds, *rest in part["seed_sets"])
            values = tuple(part.get("excluded_values", ()))
            parts.append(Part(**part | nodes | {"seed_sets": tuple(seed_sets), "excluded_values": values}))
        return cls(tuple(parts))

    def as_json(self) -> str:
        return temporals.dumps(list(map(vars, self.parts)))

    @property
    def is_batch(self) -> bool:
        return any(part.is_batch for part in self.parts)

    @property
    def nodes(self) -> set[Known]:
        return {node for part in self.parts for node in part.nodes}

    @property
    def seeds(self) -> list[Known]:
        return by_name({seed for part in self.parts for seed in part.seeds})

    @property
    def method(self) -> str | None:
        method, *others = {part.method for part in self.parts}
        return None if others else method or None

    @property
    def settings(self) -> dict[str, Any]:
        """Those that all parts share. If there are several, `parts` has the rest for each."""
        first, *others = each = [part.settings for part in self.parts]
        shared = {name: value for name, value in first.items() if all(other.get(name) == value for other in others)}
        if not others:
            return shared
        rest = [
            {"method": part.method, "seeds": list(names(by_name(part.seeds)))}
            | {name: value for name, value in own.items() if name not in shared}
            for part, own in zip(self.parts, each, strict=True)
        ]
        return shared | {"parts": rest}

    def with_nodes(self, now: Callable[[Known], Known]) -> Question:
        return Question(tuple(part.with_nodes(now) for part in self.parts))

    def with_member_labels(self, labels_of: Callable[[Nodes], tuple[str, ...]]) -> Question:
        return Question(tuple(part.with_member_labels(labels_of) for part in self.parts))

    def differences(self, other: Question) -> list[str]:
        """What makes that another question: "seeds", "method" or options. Its nodes may be named in another way."""
        candidates = []
        for token in (lambda node: node.element_id or str(node.name), lambda node: str(node.name)):
            ours, theirs = self._aspects(token), other._aspects(token)
            candidates.append(sorted(name for name in ours.keys() | theirs.keys() if ours[name] != theirs[name]))
        return min(candidates, key=len)

    def _aspects(self, token: Callable[[Known], str]) -> dict[str, set[Hashable]]:
        aspects: dict[str, set[Hashable]] = defaultdict(set)
        for part in self.parts:
            aspects["method"].add(part.method)
            aspects["seeds"].update(frozenset(map(token, one.nodes)) for one in part.seed_sets)
            aspects["seed_weights"].update((token(seed), weight) for seed, weight in part.weights.items())
            aspects["keep"].update(map(token, part.keep))
            aspects["exclude"].update(map(token, part.exclude), part.excluded_values)
            for name, value in part.options.items():
                if name not in INCIDENTAL:
                    aspects[name].add(frozenset(value) if isinstance(value, list) else temporals.dumps(value))
        return aspects


def _plain(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are set, as they are when they have been stored and read again."""
    given = {name: value for name, value in options.items() if value is not None and name not in OF_NODES}
    return dict(temporals.loads(temporals.dumps(given)))


def seeds_of(community: Community, key_property: str | None) -> Nodes:
    """`key_property` is for a result that knows its nodes by name alone."""
    origin = origin_of(community)
    return _nodes(origin, origin.seeds, origin.seed_element_ids, key_property)


def _nodes(origin: Origin, given: Sequence[Any], element_ids: Sequence[str], key_property: str | None) -> Nodes:
    refs = refs_of(given, element_ids, origin.key_property)
    return tuple(by_name(Known.of(ref, key_property) for ref in refs))


def respelled(settings: Mapping[str, Any], spelling: Callable[[str], str]) -> dict[str, Any]:
    """A question's settings with their names in another spelling."""
    return {
        spelling(name): [respelled(part, spelling) for part in value] if name == "parts" else value
        for name, value in settings.items()
    }
