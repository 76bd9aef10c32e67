"""The Java that declares the procedures. Neo4j takes a signature from a method, and a column from each public field."""

from __future__ import annotations

import json

from .._calls.procedures import PROCEDURES, Procedure
from .._fields import Field
from .._spelling import camel

# For each of Cypher's types, Java's, and the method of `Row` that makes one.
TYPES = {
    "STRING": ("String", "text"),
    "INTEGER": ("Long", "whole"),
    "FLOAT": ("Double", "real"),
    "BOOLEAN": ("Boolean", "flag"),
    "ZONED DATETIME": ("java.time.ZonedDateTime", "moment"),
    "MAP": ("Map<String, Object>", "map"),
    "NODE": ("Node", "node"),
    "PATH": ("Path", "path"),
    "ANY": ("Object", "any"),
}
FILE = """package simplelocal;

import java.util.*;
import java.util.stream.Stream;
import org.neo4j.graphdb.*;
import org.neo4j.logging.Log;
import org.neo4j.procedure.*;

public final class Procedures {{
    @Context public Transaction transaction;
    @Context public TerminationGuard guard;
    @Context public Log log;
{procedures}}}
"""
# Each runs queries in its caller's transaction, which the parallel runtime cannot allow: hence NotThreadSafe.
PROCEDURE = """
    @NotThreadSafe
    @Procedure(name = "{procedure.name}", mode = Mode.{access})
    @Description({description})
    public Stream<{row}> call{row}({parameters}) {{
        return new Bridge(transaction, guard, log).call("{procedure.method}", "{procedure.mode}", {arguments})
                .map({row}::new);
    }}

    public static final class {row} {{
        {fields}

        {row}(Row row) {{
            {assignments}
        }}
    }}
"""
CONFIG = '@Name(value = "config", defaultValue = "{}") Map<String, Object> config'


def java() -> str:
    return FILE.format(procedures="".join(map(_procedure, PROCEDURES)))


def _procedure(procedure: Procedure) -> str:
    parameters, arguments = f'@Name("{procedure.argument}") Object nodes, {CONFIG}', "nodes, config"
    if procedure.argument is None:
        parameters, arguments = (CONFIG, "null, config") if procedure.mode else ("", "null, null")
    elif procedure.argument == "label":
        parameters, arguments = '@Name("label") String label', 'null, Collections.singletonMap("label", label)'
    fields, assignments = zip(*map(_column, procedure.columns), strict=True)
    return PROCEDURE.format(
        procedure=procedure,
        access="WRITE" if procedure.writes else "READ",
        description=json.dumps(procedure.description),
        row=procedure.method.title() + procedure.mode.title(),
        parameters=parameters,
        arguments=arguments,
        fields="\n        ".join(fields),
        assignments="\n            ".join(assignments),
    )


def _column(column: Field) -> tuple[str, str]:
    """Its declaration, and the statement that fills it."""
    name, value = camel(column.name), f'row.get("{column.name}")'
    kind, method = TYPES[column.type.removeprefix("LIST<").removesuffix(">")]
    method = "link" if name == "links" else method
    if column.type.startswith("LIST<"):
        return f"public final List<{kind}> {name};", f"{name} = row.list({value}, row::{method});"
    return f"public final {kind} {name};", f"{name} = row.{method}({value});"
