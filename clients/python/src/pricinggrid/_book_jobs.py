"""Prices or values a data frame as one job or several, and puts the results beside its rows."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._book import FIRST_ROW, Part, parts_of
from ._errors import BadRequestError, JobError
from ._jobs import Job
from ._service import Json, Service
from ._totals import add_summaries

TEXT_RESULTS = ("status", "error")

ROW_OF_ERROR = re.compile(r"(?:^|(?<= ))Row \d+[:,] ")
ROW_IN_TEXT = re.compile(r"\brow (\d+)")


@dataclass(frozen=True)
class BookRun:
    """How to run a frame. `kind` is `bulk` or `valuation`, and `work` is that field of a job without its rows."""

    service: Service
    kind: str
    work: Mapping[str, Any]
    select: Mapping[str, Any] | None
    name: str
    most_bytes: int

    def run(self, frame: pd.DataFrame) -> pd.DataFrame:
        jobs: list[str] = []
        summaries: list[Json] = []
        tables: list[pd.DataFrame] = []
        notes: list[str] = []
        parts = list(parts_of(frame, self.most_bytes))
        if len(parts) > 1 and self.work.get("longevity") is not None:
            cause = "Its percentiles cannot be added up from the parts of so large a frame. Use pricinggrid value."
            raise BadRequestError([("longevity", cause)])

        for part in parts:
            job = self.submit(part, frame.index)
            job.wait()
            summary = job.get("/summary")["book" if self.kind == "bulk" else self.kind]
            if summaries:
                _check_read_alike(summaries[0]["columns"], summary["columns"])
            jobs.append(job.id)
            summaries.append(summary)
            tables.append(_read_results(job, summary["columns"], part))
            for note in job.warnings + summary.pop("warnings", []):
                notes.append(_with_labels(note, part, frame.index))

        result = _beside(frame, pd.concat(tables))
        notes = [note for note in dict.fromkeys(notes) if not _is_about_kept_column(note, frame, tables[0])]
        if errors := int((result["status"] == "error").sum()):
            notes.append(f"{errors:,} of {len(result):,} rows have an error, and no figures. See the column error.")

        result.attrs["jobs"] = jobs
        result.attrs["warnings"] = notes
        if self.kind == "valuation":
            result.attrs["summary"] = add_summaries(summaries, empty_rows=len(frame) - sum(map(len, tables)))
        return result

    def submit(self, part: Part, index: "pd.Index[Any]") -> Job:
        file = {"content": part.content, "select": self.select}
        try:
            return Job(self.service, {"name": self.name, self.kind: {**self.work, "file": file}})
        except BadRequestError as refusal:
            faults = [(self._argument(field), _with_labels(cause, part, index)) for field, cause in refusal.violations]
            raise BadRequestError(faults) from None

    def _argument(self, field: str) -> str:
        """A field of the job as the argument that it came from."""
        field = field.removeprefix(f"{self.kind}.")
        return "frame" if field in ("file.content", "quotes", "contracts") else field.removeprefix("file.")


def _read_results(job: Job, columns: list[Json], part: Part) -> pd.DataFrame:
    """The results alone, by their rows' positions in the frame. The book's own text is not read back."""
    content = job.results_csv()
    headings = pd.read_csv(io.BytesIO(content), header=None, nrows=1, dtype=str, keep_default_na=False).iloc[0].tolist()
    names = {place: str(heading) for place, heading in enumerate(headings) if place >= len(columns)}
    names |= {place: column["field"] for place, column in enumerate(columns) if _holds_result(column)}

    table = pd.read_csv(
        io.BytesIO(content),
        header=0,
        names=[names.get(place, f"#{place}") for place in range(len(headings))],
        usecols=list(names.values()),
        dtype={name: str if name in TEXT_RESULTS else np.float64 for name in names.values()},
        keep_default_na=False,
        na_values={name: [""] for name in names.values() if name not in TEXT_RESULTS},
        float_precision="round_trip",
    )
    if len(table) != len(part.positions):
        raise JobError(job.id, f"has {len(table):,} rows for the frame's {len(part.positions):,}.")
    table["error"] = table["error"].str.replace(ROW_OF_ERROR, "", regex=True)
    return table.set_axis(part.positions)


def _holds_result(column: Json) -> bool:
    """A column's `field` is the result that fills it in, or else the part of a contract that it was read into."""
    field = column.get("field", "")
    if field in ("premium", "income", "payment"):
        return True
    return field not in ("", "issueDate", column.get("readAs")) and not field.startswith("contract.")


def _beside(frame: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """Results go by position, since an index may repeat its labels."""
    results = results.reindex(range(len(frame))).fillna({"status": "error", "error": "The row is empty."})
    together = frame.copy()
    for name, column in results.items():
        together[name] = column.array
    return together


def _check_read_alike(first: list[Json], later: list[Json]) -> None:
    """What a column holds is judged partly by its cells, and so could differ between parts."""
    for one, other in zip(first, later, strict=True):
        if one.get("readAs") != other.get("readAs"):
            cause = f"The column {one['heading']!r} is not read alike throughout the frame. Map it, or ignore it."
            raise BadRequestError([("select", cause)])


def _with_labels(text: str, part: Part, index: "pd.Index[Any]") -> str:
    """The service numbers a file's lines. The caller knows rows by the frame's index."""

    def label(found: re.Match[str]) -> str:
        place = int(found[1]) - FIRST_ROW
        return f"row {index[part.positions[place]]}" if 0 <= place < len(part.positions) else found[0]

    return ROW_IN_TEXT.sub(label, text)


def _is_about_kept_column(note: str, frame: pd.DataFrame, results: pd.DataFrame) -> bool:
    """In a file `Status` gives way to the result `status`. A frame keeps both."""
    kept = (name for name in frame.columns if name not in results.columns)
    return any(note == f'The column "{name}" is replaced by the result of that name.' for name in kept)
