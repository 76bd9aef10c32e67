"""The nodes that a command names: as arguments, in a file, or by a label."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .._checks import checked_name
from .._community import NodeRef
from .._errors import SimpleLocalError
from .._names import Typed
from .._notices import Notice
from .connect import in_database

if TYPE_CHECKING:
    from .._neo4j.backend import Neo4jBackend
    from .._reading.reader import Backend


def named_nodes(backend: Backend, flags: Mapping[str, Any]) -> list[Any]:
    typed: list[Any] = list(map(Typed, flags["nodes"]))
    if flags["seeds_file"] is not None:
        from .._files.seeds import read_seeds

        typed += read_seeds(flags["seeds_file"], flags["key_property"], flags["encoding"], backend.has_node)
    typed = list(dict.fromkeys(typed))
    if flags["seeds_label"] is None:
        return typed
    if flags["file"] is not None:
        raise SimpleLocalError(Notice("seeds_label_needs_database"))
    database, texts = in_database(backend), set(typed)
    labelled = database.labelled(checked_name(flags["seeds_label"], "--seeds-label"), "--seeds-label")
    return typed + [ref for ref in labelled if str(ref.name) not in texts or not _is_named_by_its_key(database, ref)]


def row_names(seeds: list[Any]) -> list[Any]:
    """What stands for each seed in a batch's output: its name, or its element id if another seed reads the same."""
    names = [seed.name if isinstance(seed, NodeRef) else seed for seed in seeds]
    counts = Counter(map(str, names))
    return [
        seed.element_id if isinstance(seed, NodeRef) and counts[str(name)] > 1 else name
        for seed, name in zip(seeds, names, strict=True)
    ]


def _is_named_by_its_key(backend: Neo4jBackend, ref: NodeRef) -> bool:
    try:
        return backend.element_id(Typed(ref.name)) == ref.element_id
    except SimpleLocalError:  # The run of the typed name reports this.
        return False
