"""Where a page is made: from which graph, and by Python or by a command."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._community import Origin
from .._neo4j.backend import Neo4jBackend
from .._neo4j.session.bolt import Bolt
from .._notices import PYTHON, Surface
from .._options import FileGraphOptions
from .._reading.reader import Backend
from .._spelling import COMMAND
from . import record
from .names import Names


class Setting(NamedTuple):
    backend: Backend
    properties: Sequence[str] | None = None
    flags: Mapping[str, Any] | None = None  # of the command, to repeat
    max_reads: int | None = None  # for reading each set again
    timeout: float | None = None

    @property
    def surface(self) -> Surface:
        return PYTHON if self.flags is None else COMMAND

    def circumstances(self, origins: Sequence[Origin], names: Names) -> dict[str, str]:
        """The lines of a record that follow its method and its seeds."""
        backend, flags = self.backend, self.flags
        if isinstance(backend, Neo4jBackend) and isinstance(backend.database, Bolt):
            whereabouts, options = backend.database.whereabouts(), backend.definition.settings()
        elif flags is not None:
            whereabouts, options = f"the file {flags['file']}", FileGraphOptions.among(flags).changed_settings()
        else:
            whereabouts, options = "a graph in memory", {}
        return record.circumstances(origins, names, whereabouts, options)
