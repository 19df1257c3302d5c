"""Quotes a contract that is given as the columns of a book."""

import sys
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._book import parts_of
from ._book_jobs import BookRun
from ._errors import BadRequestError
from ._service import Json, Service


def quote_terms(service: Service, terms: Mapping[str, object], basis: Mapping[str, Any]) -> Json:
    book, warnings = _read_by_service(service, terms, basis)
    row = book["quotes"][0]

    faults = [(fault.get("field", ""), fault["description"]) for fault in row.get("faults", [])]
    for column in book["columns"]:
        if not column.get("readAs"):
            faults.append((column["heading"], "It is no column of a book, or plays no part beside the others."))
    if not faults:
        request = {name: row[name] for name in ("contract", "premium", "income") if name in row}
        try:
            answer = service.post("quote", {**request, "basis": basis})
            return {**answer, "warnings": list(dict.fromkeys(warnings + answer.get("warnings", [])))}
        except BadRequestError as refusal:
            faults = refusal.violations

    keywords = {column["field"]: column["heading"] for column in book["columns"] if column.get("field")}
    raise BadRequestError([(keywords.get(field, field), cause) for field, cause in faults])


def _read_by_service(service: Service, terms: Mapping[str, object], basis: Mapping[str, Any]) -> tuple[Json, list[str]]:
    """Only the service knows a book's words. It reads them as a job of one row, which is deleted at once."""
    given = {name: value for name, value in terms.items() if value is not None}
    if not given.keys() & {"age", "birth_date"}:
        raise BadRequestError([("age", "It is required, or else birth_date.")])

    frame = pd.DataFrame([given])
    run = BookRun(service, "bulk", {"basis": basis}, select=None, name="", most_bytes=sys.maxsize)
    job = run.submit(next(parts_of(frame, run.most_bytes)), frame.index)
    try:
        return job.get("/submission")["request"]["bulk"], job.warnings
    finally:
        job.delete()
