"""Writes a data frame as a book's CSV, in parts that a service accepts."""

import datetime
import decimal
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._errors import BadRequestError

# The line `sep=,` and the header come first.
FIRST_ROW = 3

# A line break would move the numbers of the rows. The rest is what the service takes for white space.
INVISIBLE = re.compile(r"[\x00-\x1f\u200b\ufeff]")

ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Part:
    """Some rows of a frame as a file, and the position in the frame of each."""

    content: bytes
    positions: npt.NDArray[np.intp]


def parts_of(frame: pd.DataFrame, most_bytes: int) -> Iterator[Part]:
    """The frame's rows in order, without those that are empty, which the service would pass over."""
    table = _with_named_index(frame)
    header = f"sep=,\n{','.join(_field(str(name)) for name in table.columns)}\n".encode()
    lines: list[bytes] = []
    positions: list[int] = []
    size = len(header)
    for position, line in _lines(table):
        if lines and size + len(line) > most_bytes:
            yield Part(header + b"".join(lines), np.array(positions))
            lines, positions, size = [], [], len(header)
        lines.append(line)
        positions.append(position)
        size += len(line)

    if not lines:
        raise BadRequestError([("frame", "It has no contracts.")])
    yield Part(header + b"".join(lines), np.array(positions))


def _with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A named level of the index is sent too, since it may be a term of the contracts."""
    if not isinstance(frame, pd.DataFrame):
        raise BadRequestError([("frame", f"It must be a pandas DataFrame, not a {type(frame).__name__}.")])
    if isinstance(frame.columns, pd.MultiIndex):
        raise BadRequestError([("frame", "Its columns have several levels. Give each column one name.")])
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise BadRequestError([("frame", f"It has two columns named {twice!r}.")])

    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(level=levels) if levels else frame


def _lines(table: pd.DataFrame) -> Iterator[tuple[int, bytes]]:
    for start in range(0, len(table), ROWS_AT_ONCE):
        rows = table.iloc[start : start + ROWS_AT_ONCE]
        columns = [_fields(column) for _, column in rows.items()]
        for position, cells in enumerate(zip(*columns, strict=True), start):
            if any(cells):
                yield position, f"{','.join(cells)}\n".encode(errors="replace")


def _fields(column: "pd.Series[Any]") -> list[str]:
    """Each distinct value is written once. A missing one has the code -1, and so takes the last text."""
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:
        # Lists and the like cannot be hashed.
        codes, distinct = pd.factorize(column.map(str, na_action="ignore"))

    # As Python's floats, 32-bit ones would gain stray digits.
    values = distinct.to_numpy() if pd.api.types.is_float_dtype(distinct) else distinct
    texts = [*(_field(_text(value)) for value in values), ""]
    return [texts[code] for code in codes.tolist()]


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    if isinstance(value, float | np.floating):
        return _unambiguous(np.format_float_positional(value, trim="-"))
    if isinstance(value, decimal.Decimal):
        return _unambiguous(f"{value:f}")
    return str(value)


def _unambiguous(number: str) -> str:
    """In a book 1.234 may be over a thousand, but 1.2340 cannot."""
    return f"{number}0" if number[-4:-3] == "." else number


def _field(text: str) -> str:
    text = INVISIBLE.sub(" ", text).strip()
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
