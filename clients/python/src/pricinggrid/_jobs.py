"""Submits a job, waits for it and fetches what it made."""

import contextlib
import time
import uuid
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ._errors import JobError, PricingGridError, UnavailableError
from ._service import Json, Service

LONGEST_OUTAGE_SECONDS = 600.0
LONGEST_PAUSE_SECONDS = 1.0

T = TypeVar("T")


class Job:
    """A job that has been stored. Its calls outlast a restart of the service."""

    def __init__(self, service: Service, request: Mapping[str, Any]) -> None:
        self._service = service
        self._state = service.post("jobs", {"requestId": str(uuid.uuid4()), **request})
        self.id: str = self._state["id"]

    @property
    def warnings(self) -> list[str]:
        return list(self._state.get("warnings", []))

    def wait(self) -> None:
        """Returns once the job has succeeded. Ctrl-C cancels it, since nobody would read its results."""
        try:
            pause = 0.01
            while self._state["state"] in ("JOB_STATE_QUEUED", "JOB_STATE_RUNNING"):
                time.sleep(pause)
                pause = min(1.3 * pause, LONGEST_PAUSE_SECONDS)
                self._state = self.get("")
        except KeyboardInterrupt:
            with contextlib.suppress(PricingGridError):
                self._service.send("POST", f"jobs/{self.id}:cancel")
            raise

        if self._state["state"] == "JOB_STATE_CANCELLED":
            raise JobError(self.id, "was cancelled.")
        if self._state["state"] != "JOB_STATE_SUCCEEDED":
            raise JobError(self.id, f"failed: {self._state.get('error')}")

    def get(self, suffix: str) -> Json:
        return self._patiently(lambda: self._service.get(f"jobs/{self.id}{suffix}"))

    def results_csv(self) -> bytes:
        return self._patiently(lambda: self._service.send("GET", f"jobs/{self.id}/results.csv"))

    def delete(self) -> None:
        self._patiently(lambda: self._service.send("DELETE", f"jobs/{self.id}"))

    def _patiently(self, call: Callable[[], T]) -> T:
        deadline = time.monotonic() + LONGEST_OUTAGE_SECONDS
        while True:
            try:
                return call()
            except UnavailableError as outage:
                if time.monotonic() > deadline or self._service.has_stopped():
                    reason = f"is kept, and `pricinggrid job results {self.id}` picks it up. {outage}"
                    raise JobError(self.id, reason) from outage
                time.sleep(LONGEST_PAUSE_SECONDS)
