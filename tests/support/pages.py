"""What a page holds, mostly read without a browser."""

import html
import json
import re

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


def calls_of(page, keep=(), exclude=(), scale=None):
    """The next run by its title, as the page writes it once these nodes are marked too."""
    data = data_of(page)
    numbers = {name: number for number, (name, *_) in enumerate(data["nodes"])}
    marks = dict(data["marks"]) | {numbers[str(name)]: "keep" for name in keep}
    marks |= {numbers[str(name)]: "exclude" for name in exclude}
    size = data["scales"][data["chosen"] if scale is None else scale]["size"]

    def filled(part, words):
        if isinstance(part, str):
            return part
        option, before, between, after = part
        values = [str(size)] if option == "size" and size else [words[n] for n in marks if marks[n] == option]
        return before + between.join(values) + after if values else ""

    return {call["title"]: "".join(filled(part, call["words"]) for part in call["parts"]) for call in data["calls"]}


def column(page, number):
    """In a browser."""
    return page.locator(f"tbody td:nth-child({number})").all_text_contents()


def row(page, name):
    return page.locator("tbody tr").nth(column(page, 1).index(name))
