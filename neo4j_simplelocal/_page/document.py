"""The one file that holds a page, with its styles, scripts and data. It loads nothing from anywhere."""

from __future__ import annotations

import base64
import gzip
import hashlib
import json
import uuid
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any

from . import sheet
from .text import escaped

SCRIPTS = ("text", "memory", "table", "nodes", "picture", "steering", "reasons", "saving", "sheet", "view")


def document(title: str, body: str, data: Mapping[str, Any], scripts: Sequence[str]) -> str:
    """`scripts` come after those that every page has."""
    script = "\n".join(_asset(f"{name}.js") for name in (*SCRIPTS, *scripts))
    common = {"formulaStarts": sheet.FORMULA, "id": uuid.uuid4().hex}  # The browser keeps its marks under the id.
    return filled(
        "document.html",
        title=escaped(title),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=_asset("page.css"),
        picture_style=_asset("picture.css"),
        body=body,
        data=_as_json({**data, **common}).replace("<", "\\u003c"),
        script=script,
    )


def filled(template: str, **markup: str) -> str:
    return Template(_asset(template)).substitute(markup)


def packed(data: Any) -> str:
    """As gzipped JSON in Base64, which a browser can unpack by itself."""
    return base64.b64encode(gzip.compress(_as_json(data).encode(), compresslevel=6)).decode()


def _as_json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"))


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")
