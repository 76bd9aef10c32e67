"""A table that can be read many times, with its first rows at hand as evidence."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from ..._errors import nearest
from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..reading import means_no_column
from ..rows import Row
from ..text import STRAY, Question, Source
from .cells import Column

SAMPLE_ROWS, SAMPLE_CHARACTERS = 1000, 1 << 22
IsHeader = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Table:
    source: Source
    rows: Callable[[], Iterator[Row]]
    sample: list[Row]
    delimiter: str | None  # None: it is not text
    header: list[str] = field(default_factory=list)
    header_line: int | None = None
    types: list[str] = field(default_factory=list)  # of the columns, if the format has them; a list is then JSON

    @classmethod
    def of(cls, source: Source, rows: Callable[[], Iterator[Row]], delimiter: str | None = None) -> Table:
        sample, characters = [], 0
        for row in rows():
            sample.append(row)
            characters += sum(map(len, row[1])) + len(row[1])
            if len(sample) == SAMPLE_ROWS or (characters > SAMPLE_CHARACTERS and len(sample) > 30):
                return cls(source, rows, sample, delimiter)
        return cls(source, lambda: iter(sample), sample, delimiter)

    def without_top(self, count: int) -> Table:
        return replace(self, rows=lambda: islice(self.rows(), count, None), sample=self.sample[count:])

    def without_rows(self, is_dropped: Callable[[list[str]], bool]) -> Table:
        sample = [row for row in self.sample if not is_dropped(row[1])]
        return replace(self, rows=lambda: (row for row in self.rows() if not is_dropped(row[1])), sample=sample)

    def with_fields(self, changed: Callable[[list[str]], list[str]]) -> Table:
        sample = [(line, changed(fields)) for line, fields in self.sample]
        return replace(self, rows=lambda: ((line, changed(fields)) for line, fields in self.rows()), sample=sample)

    def headed(self, row: int) -> Table:
        """With this row as the header. Joined exports repeat theirs, and Markdown underlines it."""
        line, header = self.sample[row]
        if row:
            self.source.note(Notice("title_skipped", line=line))
        is_underlined = any(re.fullmatch("[-=:]{3,}", "".join(fields)) for fields in self.top[row + 1 : row + 2])
        body = self.without_top(row + 1 + is_underlined)
        if not header[-1].isdigit():
            body = body.without_rows(header.__eq__)
        return replace(body, header=header, header_line=line)

    def full_rows(self) -> Iterator[Row]:
        """Each with a field for every column."""
        width = self.width
        for row in self.rows():
            if (count := len(row[1])) > width:
                raise self.source.error(row[0], Notice("field_count", count=count, width=width))
            yield row if count == width else (row[0], row[1] + [""] * (width - count))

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
        counts = Counter(map(len, self.top))
        return len(self.header) or max(2, max(map(len, self.top[:20]), key=counts.__getitem__, default=0))

    @cached_property
    def columns(self) -> list[Column]:
        """Those that are looked at. An option can choose one that comes after them."""
        return list(map(self.column, range(min(self.width, headings.MOST_NAMES))))

    def column(self, index: int) -> Column:
        values = [fields[index] for fields in self.top if len(fields) > index and fields[index]]
        return Column(index, self.header[index] if index < len(self.header) else "", values)

    @cached_property
    def opening(self) -> list[str]:
        """The file's lines as far as the first row, with their comments and quotation marks."""
        count = min(self.sample[0][0], SAMPLE_ROWS) if self.delimiter and self.sample else 0
        return [line.strip(STRAY) for line in islice(self.source.lines(), count)] if count else [""]

    @cached_property
    def comments(self) -> list[str]:
        return [line.lstrip("#%" + STRAY) for line in self.opening[:-1] if line.startswith(("#", "%"))]

    def chosen(self, options: FileOptions, option: str) -> list[Column]:
        """The column that an option names, by its header or by its number; or several, with commas between."""
        given = getattr(options, option)
        if given is None or (means_no_column(given) and option not in ("source_column", "target_column")):
            return []
        columns = []
        for name in [given] if given in self.header else map(str.strip, given.split(",")):
            is_number = name.isdecimal() and name not in self.header
            position = int(name[:9]) - 1 if is_number else headings.find(self.header, name)
            if position is None or not 0 <= position < self.width:
                problem = Notice("no_such_column", given=name, meant=nearest(name, self.header), option=option)
                raise self.source.error(None, problem)
            columns.append(self.column(position))
        return columns

    def reference(self, *columns: Column) -> str:
        """What an option must be to choose these columns."""
        plain = (one.name if self.header.count(one.name) == 1 and "," not in one.name else "" for one in columns)
        return ",".join(name or str(column.index + 1) for name, column in zip(plain, columns, strict=True))

    def question(self, problem: Notice, answers: Iterable[Mapping[str, str]]) -> Question:
        return self.source.question(self.header_line or (None if self.types else self.sample[0][0]), problem, answers)
