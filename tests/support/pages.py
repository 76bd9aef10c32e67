"""What a page holds, mostly read without a browser."""

import base64
import csv
import gzip
import html
import io
import json
import re
import subprocess

from support import ROOT

SCREENSHOTS = ROOT / "build" / "screenshots"
AWKWARD = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)> & <!--",
    'it\'s "quoted", `twice`; $(exit 3) $HOME',
    "-dash \\u0027 back\\slash\\",
    "two\nlines 名前",
]


def in_words(markup):
    return html.unescape(re.sub("<.*?>", "", markup))


def data_of(page):
    return json.loads(re.search('<script id="data" type="application/json">(.*?)</script>', page)[1])


def unpacked(page):
    """The views and the next run of an overview."""
    return json.loads(gzip.decompress(base64.b64decode(data_of(page)["packed"])))


def calls_of(page, keep=(), exclude=(), scale=None):
    """The next run by its title, as the page writes it once these nodes are marked too."""
    data = data_of(page)
    if "packed" in data:
        data = unpacked(page)["steering"]
        names, size = data["markNames"], data.get("size")
    else:
        names = [name for name, *_ in data["nodes"]]
        size = data["scales"][data["chosen"] if scale is None else scale]["size"]
    numbers = {name: number for number, name in enumerate(names)}
    marks = dict(data["marks"]) | {numbers[str(name)]: "keep" for name in keep}
    marks |= {numbers[str(name)]: "exclude" for name in exclude}

    def filled(part, words):
        if isinstance(part, str):
            return part
        option, before, between, after = part
        values = [str(size)] if option == "size" and size else [words[n] for n in marks if marks[n] == option]
        return before + between.join(values) + after if values else ""

    return {call["title"]: "".join(filled(part, call["words"]) for part in call["parts"]) for call in data["calls"]}


def words_of(command):
    """The arguments, as a real shell takes them apart."""
    script = f"simplelocal() {{ printf '%s\\0' \"$@\"; }}\n{command}"
    done = subprocess.run(["bash", "-c", script], capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout.decode().split("\0")[:-1]


def column(page, number):
    """In a browser."""
    return page.locator(f"tbody td:nth-child({number})").all_text_contents()


def row(page, name):
    return page.locator("tbody tr").nth(column(page, 1).index(name))


def saved(page, button):
    """The name and the bytes of the file."""
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def saved_rows(page):
    return list(csv.DictReader(io.StringIO(saved(page, "Save list")[1].decode("utf-8-sig"), newline="")))


def printed(page, name):
    """The text of each sheet."""
    import pypdf

    return [sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(page.pdf(path=SCREENSHOTS / name))).pages]
