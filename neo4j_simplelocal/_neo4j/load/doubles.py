"""Warnings of what a load of the same files with other options has left: nodes under other labels, or relationships."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..._errors import warn
from ..._notices import Notice
from ..._staged.stage import NODE_COLUMNS, Stage
from ..names import quote
from ..session.database import Database
from .batches import EVERY_ROW, columns_of, matching, run_alone, values_of
from .schema import Constraint

SAMPLE, FEW = 1000, 50  # rows
NEARLY_ALL = 0.9
BETWEEN = """UNWIND $pairs AS pair MATCH (a) WHERE elementId(a) = pair[0] MATCH (b) WHERE elementId(b) = pair[1]
MATCH (a)-[r]->(b) RETURN pair, type(r), count(*)"""


def warn_of_other_labels(database: Database, stage: Stage, constraints: Sequence[Constraint]) -> None:
    """If nearly all of the first nodes are there with the same keys and values, under a label not of this load."""
    labels = {label for kind in stage.kinds for label in kind.labels}
    others = [one.key for one in constraints if one.key and one.label not in labels]
    for shape in [shape for shape in stage.shapes if shape.fields][:FEW]:
        same = [
            f"coalesce(n.{quote(name)} = {value}, {value} IS NULL)" for name, value in values_of(shape.fields).items()
        ]
        conditions, rows = " AND ".join([f"NOT n:{quote(shape.key.label)}", *same]), next(stage.nodes(shape, FEW))
        for other in (key for key in others if key.property == shape.key.property):
            query = f"{EVERY_ROW} MATCH {matching('n', other, '$keys[i]')} WHERE {conditions} RETURN count(n)"
            if run_alone(database, query, **columns_of(rows, NODE_COLUMNS))[0][0] >= NEARLY_ALL * len(rows):
                settings = {"node_label": other.label}
                warn(Notice("nodes_loaded_before", other=other.label, label=shape.key.label, settings=settings))
                return


def warn_of_doubles(database: Database, stage: Stage) -> None:
    """After the load, if nearly all of its first rows have more relationships between their ends than it has rows."""
    wanted = stage.first_pairs(SAMPLE)
    stored = run_alone(database, BETWEEN, pairs=list(map(list, wanted)))
    doubled = [(tuple(pair), type) for pair, type, count in stored if count > wanted[tuple(pair)][type]]
    if doubled and len(dict(doubled)) >= NEARLY_ALL * len(wanted):
        ((type, _),) = Counter(type for _, type in doubled).most_common(1)
        warn(Notice("rows_loaded_before", type=type, settings={"replace": type}))
