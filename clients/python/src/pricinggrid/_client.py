"""The client, and the two ways to get one."""

import io
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ._book_jobs import BookRun
from ._errors import BadRequestError, PricingGridWarning
from ._jobs import Job
from ._service import Service
from ._terms import quote_terms
from ._tool import Tool

Basis = str | Mapping[str, Any]


class Client:
    """Calls one service. Get one from `connect` or `local`.

    A request is a dictionary in the form of the API's JSON. A basis is the name of a saved one, or such a dictionary.
    """

    #: A frame whose CSV is larger runs as several jobs. Lower it for a service whose `--max-message-mib` is below 16.
    max_upload_bytes = 15 << 20

    def __init__(self, service: Service, tool: Tool | None = None) -> None:
        self._service = service
        self._tool = tool

    @property
    def url(self) -> str:
        """The service's JSON address."""
        return self._service.url

    def call(self, route: str, request: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Posts a request to a route such as `viability`, or with no request gets one such as `bases`."""
        route = route.removeprefix("/").removeprefix("v1/")
        answer = self._service.get(route) if request is None else self._service.post(route, request)
        _warn(answer.get("warnings", []))
        return answer

    def quote(
        self, request: Mapping[str, Any] | None = None, *, basis: Basis | None = None, **terms: object
    ) -> dict[str, Any]:
        """Prices one contract: a whole request, or else a basis and the columns of a book, as `age=65`.

        The answer has `viable`. Only if that is true does it have `price`, `premium`, `income` and `payment`.
        """
        if request is None:
            answer = quote_terms(self._service, terms, _basis(basis))
        elif not isinstance(request, Mapping):
            raise BadRequestError([("request", "It must be a dictionary. Give a saved basis as basis=NAME.")])
        elif terms:
            raise BadRequestError([(name, "It cannot be given together with a request.") for name in terms])
        else:
            answer = self._service.post("quote", request if basis is None else {**request, "basis": _basis(basis)})
        _warn(answer.get("warnings", []))
        return {"viable": False, **answer}

    def sweep(self, request: Mapping[str, Any], *, name: str = "") -> pd.DataFrame:
        """Prices a `quote` over the grid of its `axes`. The columns are the axes, `viable` and the `measures`."""
        job = Job(self._service, {"name": name, "sweep": request})
        job.wait()
        cells = pd.read_csv(io.BytesIO(job.results_csv()), float_precision="round_trip")
        cells = cells.astype({column: float for column in cells.columns if column != "viable"})
        cells.attrs = {"jobs": [job.id], "warnings": job.warnings}
        _warn(job.warnings)
        return cells

    def bulk(
        self,
        frame: pd.DataFrame,
        basis: Basis,
        *,
        measures: Sequence[str] = (),
        select: Mapping[str, Any] | None = None,
        name: str = "",
    ) -> pd.DataFrame:
        """Prices each row as a new contract.

        Returns a copy of the frame with `status`, `price`, `income`, `payment`, `premium`, any further
        `measures` such as `duration`, and `error`. `select` may have a book's `map`, `set` and `ignore`.
        """
        asked = [measures] if isinstance(measures, str) else measures
        work = {"basis": _basis(basis), "measures": [f"MEASURE_{m.upper().removeprefix('MEASURE_')}" for m in asked]}
        result = BookRun(self._service, "bulk", work, select, name, self.max_upload_bytes).run(frame)
        _warn(result.attrs["warnings"])
        return result

    def value(
        self,
        frame: pd.DataFrame,
        basis: Basis,
        *,
        select: Mapping[str, Any] | None = None,
        name: str = "",
        **fields: object,
    ) -> pd.DataFrame:
        """Values each row as a contract in force.

        Returns a copy of the frame with `status`, `value`, `duration`, each scenario's value and `error`. Its
        `attrs["summary"]` has the totals and the cash flows. `fields` are a valuation's others, such as `scenarios`.
        """
        work = {"basis": _basis(basis), **fields}
        result = BookRun(self._service, "valuation", work, select, name, self.max_upload_bytes).run(frame)
        _warn(result.attrs["warnings"])
        return result

    def close(self) -> None:
        """Stops the service if `local` started it."""
        if self._tool is not None:
            self._tool.stop()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<pricinggrid.Client of {self.url}>"


def connect(url: str, key: str | None = None) -> Client:
    """A client of a running service, by its JSON address. With no `key`, that of PRICINGGRID_KEY is used, if any.

    A wrong address or key is reported here, and not at the first call.
    """
    return _checked(Service(url, _key(key)))


def local(*, data: str | os.PathLike[str] | None = None, program: str | os.PathLike[str] | None = None) -> Client:
    """Starts the `pricinggrid` program on loopback. It stops when the client is closed, or when Python ends.

    `data` is the folder of its store, by default the command line's own. `program` is its path, by default
    that of PRICINGGRID_PROGRAM, or else wherever the PATH or .NET's folder of tools has it.
    """
    tool = Tool(program, data)
    try:
        return _checked(Service(tool.url, _key(None), tool.has_stopped), tool)
    except BaseException:
        tool.stop()
        raise


def _checked(service: Service, tool: Tool | None = None) -> Client:
    service.get("jobs?pageSize=1")
    return Client(service, tool)


def _key(key: str | None) -> str | None:
    return os.environ.get("PRICINGGRID_KEY") if key is None else key


def _basis(basis: Basis | None) -> Mapping[str, Any]:
    if isinstance(basis, str):
        return {"id": basis}
    if isinstance(basis, Mapping):
        return basis
    raise BadRequestError([("basis", "It must be the name of a saved basis, or a dictionary.")])


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, PricingGridWarning, stacklevel=3)
