"""A table that can be read many times, with its first rows at hand as evidence."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from ..._errors import nearest
from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..questions import Question
from ..rows import Row
from ..text import STRAY, Source
from .cells import Column

SAMPLE_ROWS, SAMPLE_CHARACTERS = 1000, 1 << 22
COMMENT_LINES = 100


@dataclass(frozen=True)
class Table:
    source: Source
    rows: Callable[[], Iterator[Row]]
    sample: list[Row]
    is_all_sampled: bool
    delimiter: str | None  # None: it is not text
    header: list[str] = field(default_factory=list)
    header_line: int | None = None
    types: list[str] = field(default_factory=list)  # of the columns, if the format has them; a list is then JSON
    may_lack_ends: bool = False  # An OPTIONAL MATCH that finds nothing leaves a node with no edge.

    @classmethod
    def of(cls, source: Source, rows: Callable[[], Iterator[Row]], delimiter: str | None = None) -> Table:
        sample, characters = [], 0
        for row in rows():
            sample.append(row)
            characters += sum(map(len, row[1])) + len(row[1])
            if len(sample) == SAMPLE_ROWS or (characters > SAMPLE_CHARACTERS and len(sample) > 30):
                return cls(source, rows, sample, False, delimiter)
        return cls(source, lambda: iter(sample), sample, True, delimiter)

    def without_top(self, count: int) -> Table:
        if not count:
            return self
        return replace(self, rows=lambda: islice(self.rows(), count, None), sample=self.sample[count:])

    def without_rows(self, is_dropped: Callable[[list[str]], bool]) -> Table:
        sample = [row for row in self.sample if not is_dropped(row[1])]
        return replace(self, rows=lambda: (row for row in self.rows() if not is_dropped(row[1])), sample=sample)

    def with_fields(self, changed: Callable[[list[str]], list[str]]) -> Table:
        sample = [(line, changed(fields)) for line, fields in self.sample]
        return replace(self, rows=lambda: ((line, changed(fields)) for line, fields in self.rows()), sample=sample)

    def headed(self, drop_repeats: bool) -> Table:
        """With its first row as the header. Joined exports repeat theirs, and Markdown underlines it."""
        (line, header), below = self.sample[0], self.top[1:2]
        is_underlined = below and all(re.fullmatch("(?:[-=:]{3,})?", text) for text in below[0])
        body = self.without_top(2 if is_underlined else 1)
        if drop_repeats:
            body = body.without_rows(lambda fields: fields == header)
        return replace(body, header=header, header_line=line)

    @cached_property
    def is_named(self) -> bool:
        """Whether it has a header that says more than `V1, V2`."""
        return bool(self.header) and not headings.are_defaults(self.header)

    @cached_property
    def top(self) -> list[list[str]]:
        """The fields of the sampled rows."""
        return [fields for _, fields in self.sample]

    @cached_property
    def width(self) -> int:
        widths = [len(fields) for fields in self.top]
        counts = Counter(widths)
        return max(len(self.header) or max(widths[:20], key=counts.__getitem__, default=0), 2)

    @cached_property
    def columns(self) -> list[Column]:
        """Those that are looked at. An option can choose one that comes after them."""
        return list(map(self.column, range(min(self.width, headings.MOST_NAMES))))

    def column(self, index: int) -> Column:
        values = [fields[index] for fields in self.top if len(fields) > index and fields[index]]
        return Column(index, self.header[index] if index < len(self.header) else "", values, len(self.top))

    @cached_property
    def first_line(self) -> str:
        """The first row as the file has it, with its quotation marks. Empty if the file is not text."""
        if self.delimiter is None or not self.sample:
            return ""
        return next(islice(self.source.lines(), self.sample[0][0] - 1, None), "")

    @cached_property
    def comments(self) -> list[str]:
        """Those above the first row, without their marks."""
        if self.delimiter is None or not self.sample:
            return []
        above = min((self.header_line or self.sample[0][0]) - 1, COMMENT_LINES)
        lines = (line.strip(STRAY) for line in islice(self.source.lines(), above))
        return [line.lstrip("#%" + STRAY) for line in lines if line.startswith(("#", "%"))]

    @cached_property
    def commented_names(self) -> list[str]:
        """The words of the last comment, as in `# source target time`, if there is one for each column."""
        names = re.split(r"[\s,;|]+", self.comments[-1]) if self.comments else []
        return names if len(names) == self.width else []

    def cut_down(self, columns: tuple[Column, Column]) -> list[tuple[str, str]]:
        """The fields in these columns, of each sampled row that reaches both."""
        one, other = (column.index for column in columns)
        return [(fields[one], fields[other]) for fields in self.top if len(fields) > max(one, other)]

    def refuse_empty(self) -> None:
        if not self.sample:
            raise self.source.error(None, Notice("no_edge_rows"))

    def chosen(self, options: FileOptions, option: str) -> Column | None:
        """The column that an option names, by its header or by its number."""
        given = getattr(options, option)
        if given is None:
            return None
        if given.isdecimal() and given not in self.header:
            if not 1 <= int(given[:9]) <= self.width:
                problem = Notice("column_out_of_range", option=option, given=given, width=self.width)
                raise self.source.error(None, problem)
            return self.column(int(given) - 1)
        position = headings.find(self.header, given)
        if position is None:
            problem = Notice("no_such_column", given=given, meant=nearest(given, self.header), option=option)
            raise self.source.error(None, problem)
        return self.column(position)

    def reference(self, column: Column) -> str:
        """What an option must be to choose this column."""
        is_named = column.name and self.header.count(column.name) == 1 and self.header[column.index] == column.name
        return column.name if is_named else str(column.index + 1)

    def question(self, problem: Notice, answers: list[dict[str, str]]) -> Question:
        return Question(self.source, self.header_line or (None if self.types else self.sample[0][0]), problem, answers)
