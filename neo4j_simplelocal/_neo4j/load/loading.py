"""Loading a staged input so that each row is one node or relationship, however often the load is cut short or repeated.

Every row is checked against the store before any is written.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from tqdm import tqdm

from ..._errors import SimpleLocalError, warn
from ..._notices import Notice
from ..._staged.shapes import Key
from ..._staged.stage import Row, Stage
from ..session.database import BATCH, Database, OutOfMemory, error_code, in_pieces
from ..write.labelling import checked_label
from . import doubles, schema
from .batches import Rules, run_alone
from .nodes import NodeLoader
from .relationships import RelationshipLoader, Tally

BULK = 20_000_000
IN_USE = "CALL db.labels() YIELD label RETURN label"


@dataclass(frozen=True)
class Loaded:
    nodes: int
    rows: int
    relationships_created: int
    weighted: bool


def load(database: Database, stage: Stage, rules: Rules) -> Loaded:
    labelled = dict.fromkeys(
        Key(checked_label(label), kind.key_property) for kind in stage.kinds for label in kind.labels
    )
    if stage.row_count > BULK:
        warn(Notice("bulk_importer_faster", row_count=stage.row_count))
    for constructor, rows in stage.unparsed(BATCH):
        _parse(database, stage, constructor, rows)
    keys, in_use = {shape.key for shape in stage.shapes}, {label for (label,) in run_alone(database, IN_USE)}
    schema.index(database, [key for key in keys if key.label in in_use])  # The checks look nodes up by them.
    constraints, tally = schema.constraints(database), database.write(Tally)
    of_nodes = {
        shape: NodeLoader(database, stage, shape, constraints, rules, shape.key.label in in_use)
        for shape in stage.shapes
    }
    of_rows = {
        layout: RelationshipLoader(database, stage, layout, constraints, rules, tally) for layout in stage.layouts
    }

    for shape, nodes in of_nodes.items():
        if nodes.needs_checks:
            _each_batch("Checking nodes", stage.nodes(shape, BATCH), nodes.check)
    for layout, loader in of_rows.items():
        if loader.needs_checks:
            _each_batch("Checking relationships", stage.relationships(layout, BATCH), loader.check)
    doubles.warn_of_other_labels(database, stage, constraints)

    schema.index(database, keys, labelled)
    for shape, nodes in of_nodes.items():
        _each_batch("Nodes", stage.nodes(shape, BATCH), nodes.write)
    for layout, loader in of_rows.items() if rules.replaced else ():
        _each_batch("Replacing", stage.relationships(layout, BATCH), loader.delete)
    for layout, loader in of_rows.items():
        _each_batch("Relationships", stage.relationships(layout, BATCH), loader.write)
    if tally.created and tally.before:
        doubles.warn_of_doubles(database, stage)
    return Loaded(stage.node_count, stage.row_count, tally.created, weight_property(stage) is not None)


def _each_batch(step: str, batches: Iterator[list[Row]], work: Callable[[Sequence[Row]], object]) -> None:
    """The next batch is made while the server works on this one."""
    with ThreadPoolExecutor(1) as pool, tqdm(desc=step, unit=" rows", disable=None, leave=False) as bar:
        pending = pool.submit(next, batches, None)
        while batch := pending.result():
            pending = pool.submit(next, batches, None)
            in_pieces(batch, work)
            bar.update(len(batch))


def weight_property(stage: Stage) -> str | None:
    return next((field.name for layout in stage.layouts for field in layout if field.name.lower() == "weight"), None)


def _parse(database: Database, stage: Stage, constructor: str, rows: Sequence[Row]) -> None:
    """The server says which texts are dates and the like. Where it refuses some, each half is tried."""
    query = f"UNWIND $lists AS list UNWIND list AS value RETURN count({constructor}(value))"
    try:
        if run_alone(database, query, lists=[row[0] for row in rows])[0][0] == sum(len(row[0]) for row in rows):
            return
    except SimpleLocalError as error:
        if not (isinstance(error, OutOfMemory) or "Statement" in error_code(error.__cause__)):
            raise
    if len(rows) == 1:
        values, place, name = rows[0]
        text, heading = ";".join(map(str, values))[:40], f"{name}:string"
        raise stage.error(place, Notice("value_of_wrong_type", name=name, text=text, type=constructor, heading=heading))
    for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
        _parse(database, stage, constructor, half)
