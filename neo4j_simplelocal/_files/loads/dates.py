"""Dates as spreadsheets write them, such as 31/01/2024, in ISO's form."""

from __future__ import annotations

import re

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
CLOCK = r"(?: (?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:\.\d{1,9})?)?))?"
YEAR = r"(?P<year>[12]\d{3})"
IN_ANY_ORDER = [
    rf"{YEAR}/(?P<month>\d\d?)/(?P<day>\d\d?)",
    rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{YEAR}",
    rf"(?P<day>\d\d?)[- ](?P<month>{'|'.join(MONTHS)})[- ]{YEAR}",
    rf"(?P<month>{'|'.join(MONTHS)}) (?P<day>\d\d?), {YEAR}",
]
ORDERS = {
    "day first": rf"(?P<day>\d\d?)[-/](?P<month>\d\d?)[-/]{YEAR}",
    "month first": rf"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/]{YEAR}",
}
FORMS = {
    order: [re.compile(form + CLOCK, re.ASCII | re.IGNORECASE) for form in (*IN_ANY_ORDER, own)]
    for order, own in ORDERS.items()
}


def in_iso(text: str, order: str) -> str:
    """Any other text stays as it is. The date may be one that does not exist."""
    for form in FORMS[order]:
        if match := form.fullmatch(text):
            month = int(match["month"]) if match["month"].isdigit() else MONTHS.index(match["month"].lower()) + 1
            clock = f"T{int(match['hour']):02}{match['rest']}" if match["hour"] else ""
            return f"{match['year']}-{month:02}-{int(match['day']):02}{clock}"
    return text
