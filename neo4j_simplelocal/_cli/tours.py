"""What each demo does once its graph is loaded."""

from __future__ import annotations

from typing import NamedTuple

from .._calls.dispatch import Request
from .._community import Community, origin_of
from .._demo import bank, novel
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session.database import Database
from .._neo4j.write.labelling import Labelling
from .._options import WriteOptions
from .._page.text import verdict
from .._reading.subgraph_reader import read_subgraph
from . import output, summary


class Tour(NamedTuple):
    community: Community
    label: str
    stored: int  # relationships
    text: str
    query: str  # for the user to try in Browser


def of_novel(database: Database) -> Tour:
    seed, backend = novel.SEED, Neo4jBackend(database, Definition.of(novel.GRAPH))
    (community,) = Request.of("detect", {}).run(backend, [seed])
    (improved,) = Request.of("improve", {"hops": 1}).run(backend, [seed])
    backend.writer.write(Labelling.of(community, backend.definition, WriteOptions(write_label="Circle")))
    stored = _stored(backend)
    ((size, before),) = origin_of(improved).profile
    text = f"""detect: the community around {seed}, in Les Misérables and a generated crowd
{verdict(community)}
{output.names("Members", community.nodes)}
{_figures(community, stored)}
Wrote the label :Circle.

improve: the best cut near {seed} and his neighbours
Conductance {output.figure(before)} before ({size} nodes), {output.figure(improved.conductance)} after \
({len(improved.nodes)} nodes), proved optimal."""
    query = "MATCH (p:Person {name: 'Fantine'}) CALL simplelocal.detect.stream([p]) YIELD node RETURN node"
    return Tour(community, "Circle", stored, text, query)


def of_bank(database: Database) -> Tour:
    seed, backend = bank.SEED, Neo4jBackend(database, Definition.of(bank.GRAPH))
    (community,) = Request.of("detect", bank.OPTIONS).run(backend, [seed])
    subgraph = read_subgraph(backend, community)
    backend.writer.write(Labelling.of(community, backend.definition, WriteOptions(write_label="Ring")))
    stored = _stored(backend)
    text = f"""The ring around client {seed}, in a generated bank:
simplelocal detect {seed} --key-property number --via '*'

{verdict(community)}
{output.names("Members", community.nodes)}
They share {len(community.connectors)} things. {_figures(community, stored)}
Wrote the label :Ring.

{summary.explanation(subgraph, only_members=True)}"""
    query = (
        f"MATCH (c:Client {{number: '{seed}'}}) CALL simplelocal.detect.explain([c], "
        "{via: ['*']}) YIELD path RETURN path"
    )
    return Tour(community, "Ring", stored, text, query)


def _stored(backend: Neo4jBackend) -> int:
    stored = backend.stored_relationships()
    assert stored is not None, "a sandbox is Neo4j Community"
    return stored


def _figures(community: Community, stored: int) -> str:
    read = community.work.relationships_read
    reads = f"Read {read:,} of the {stored:,} relationships stored ({read / stored:.1%})"
    return f"Conductance {output.figure(community.conductance)}. {reads}."
