"""What a write answers, whole enough to be asked again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from ... import _options
from ..._community import Community, NodeRef, origin_of
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..session import temporals
from ..session.database import Cypher
from .identity import Identity, by_name, completed, looked_up

Nodes = tuple[Identity, ...]

OF_NODES = ("keep", "exclude")
# These change how an answer is named, or where it is cut short, and not what is asked.
INCIDENTAL = ("key_property", "total_volume", "max_reads", "timeout")
ON_ANOTHER_GRAPH = "was found in memory, or by a release that did not record the graph's options"
EDITED = "had its nodes changed after it was found"


@dataclass(frozen=True)
class Part:
    """One method with its options, for each of some seed sets."""

    method: str
    options: dict[str, Any]  # of the graph and of the method, apart from those in OF_NODES
    seed_sets: tuple[Nodes, ...]
    keep: Nodes = ()
    exclude: Nodes = ()
    obstacle: str | None = None  # why it cannot be asked again, to follow "a result"

    @classmethod
    def of_batch(cls, graph: Definition, seeds: Iterable[Any], given: Mapping[str, Any]) -> Part:
        """`detect` for each seed by itself, given options of every kind."""
        declared = _options.METHODS["detect"]
        options = _options.check(declared, _options.pick(declared, given))
        del options["skip_missing"]  # A batch and a refresh go on without a missing seed anyway.
        keep, exclude = (tuple(Identity.of(node, graph.key_property) for node in options[name]) for name in OF_NODES)
        seed_sets = tuple((Identity.of(seed, graph.key_property),) for seed in seeds if seed is not None)
        return cls("detect", _plain(graph.settings() | options), seed_sets, keep, exclude)

    @classmethod
    def of_result(cls, community: Community, graph: Definition) -> Part:
        """`graph` is the one that it is written to."""
        origin = origin_of(community)
        options = dict(origin.settings)
        if not community.chosen:  # `explore` chooses the candidate whose size it is given.
            options["size"] = len(community.nodes)

        def nodes(names: Sequence[Any], element_ids: Sequence[str]) -> Nodes:
            refs = (NodeRef(name, id, origin.key_property) for name, id in zip_longest(names, element_ids))
            return tuple(by_name(Identity.of(ref, graph.key_property) for ref in refs))

        is_edited = tuple(community.nodes) != origin.names
        return cls(
            origin.method,
            _plain((origin.graph_settings or graph.settings()) | options),
            (nodes(origin.seeds, origin.seed_element_ids),),
            nodes(options.get("keep", ()), origin.keep_element_ids),
            nodes(options.get("exclude", ()), origin.exclude_element_ids),
            ON_ANOTHER_GRAPH if origin.graph_settings is None else EDITED if is_edited else None,
        )

    @property
    def seeds(self) -> set[Identity]:
        return {seed for seeds in self.seed_sets for seed in seeds}

    @property
    def nodes(self) -> set[Identity]:
        return {*self.seeds, *self.keep, *self.exclude}

    @property
    def settings(self) -> dict[str, Any]:
        named = {"keep": _names(self.keep), "exclude": _names(self.exclude)}
        return self.options | {name: value for name, value in named.items() if value}

    def with_nodes(self, now: Callable[[Identity], Identity]) -> Part:
        return replace(
            self,
            seed_sets=tuple(dict.fromkeys(tuple(map(now, seeds)) for seeds in self.seed_sets)),
            keep=tuple(map(now, self.keep)),
            exclude=tuple(map(now, self.exclude)),
        )


@dataclass(frozen=True)
class Question:
    """It has several parts only if Python was given results of different methods or options."""

    parts: tuple[Part, ...]

    @classmethod
    def of(cls, communities: Iterable[Community], graph: Definition) -> Question:
        alike: dict[str, list[Part]] = defaultdict(list)
        for community in communities:
            part = Part.of_result(community, graph)
            alike[temporals.dumps(vars(part) | {"seed_sets": None})].append(part)
        joined = (replace(parts[0], seed_sets=tuple(part.seed_sets[0] for part in parts)) for parts in alike.values())
        return cls(tuple(joined))

    @classmethod
    def from_json(cls, text: str) -> Question:
        parts = []
        for part in temporals.loads(text):
            nodes = {name: _identities(part[name]) for name in OF_NODES}
            parts.append(Part(**part | nodes | {"seed_sets": tuple(map(_identities, part["seed_sets"]))}))
        return cls(tuple(parts))

    def as_json(self) -> str:
        return temporals.dumps(list(map(vars, self.parts)))

    @property
    def nodes(self) -> set[Identity]:
        return {node for part in self.parts for node in part.nodes}

    @property
    def seeds(self) -> list[Identity]:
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
            {"method": part.method, "seeds": _names(by_name(part.seeds))}
            | {name: value for name, value in own.items() if name not in shared}
            for part, own in zip(self.parts, each, strict=True)
        ]
        return shared | {"parts": rest}

    def with_nodes(self, now: Mapping[Identity, Identity]) -> Question:
        return Question(tuple(part.with_nodes(lambda node: now.get(node, node)) for part in self.parts))

    def identified(self, cypher: Cypher, lookup: Lookup) -> Question:
        """With all that it takes to know its nodes again."""
        by_key = [node for node in self.nodes if node.element_id is None]
        question = self.with_nodes(looked_up(cypher, lookup, by_key, may_scan=True))
        return question.with_nodes(completed(cypher, question.nodes))

    def differences(self, other: Question) -> list[str]:
        """What makes that another question: "seeds", "method" or options. Its nodes may be named in another way."""
        candidates = []
        for token in (lambda node: node.element_id or str(node.name), lambda node: str(node.name)):
            ours, theirs = self._aspects(token), other._aspects(token)
            candidates.append(sorted(name for name in ours.keys() | theirs.keys() if ours[name] != theirs[name]))
        return min(candidates, key=len)

    def _aspects(self, token: Callable[[Identity], str]) -> dict[str, set[Hashable]]:
        aspects: dict[str, set[Hashable]] = defaultdict(set)
        for part in self.parts:
            aspects["method"].add(part.method)
            aspects["seeds"].update(frozenset(map(token, seeds)) for seeds in part.seed_sets)
            aspects["keep"].update(map(token, part.keep))
            aspects["exclude"].update(map(token, part.exclude))
            for name, value in part.options.items():
                if name not in INCIDENTAL:
                    aspects[name].add(frozenset(value) if isinstance(value, list) else temporals.dumps(value))
        return aspects


def _plain(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are set, as they are when they have been stored and read again."""
    given = {name: value for name, value in options.items() if value is not None and name not in OF_NODES}
    return dict(temporals.loads(temporals.dumps(given)))


def _names(nodes: Iterable[Identity]) -> list[Any]:
    return [node.name for node in nodes]


def _identities(stored: Iterable[list[Any]]) -> Nodes:
    return tuple(Identity(*node) for node in stored)


def respelled(settings: Mapping[str, Any], spelling: Callable[[str], str]) -> dict[str, Any]:
    """A question's settings with their names in another spelling."""
    return {
        spelling(name): [respelled(part, spelling) for part in value] if name == "parts" else value
        for name, value in settings.items()
    }
