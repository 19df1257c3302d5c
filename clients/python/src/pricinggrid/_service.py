"""Calls a service's JSON routes, and turns its refusals into exceptions."""

import base64
import datetime
import http.client
import ipaddress
import json
import math
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._errors import AccessError, BadRequestError, PricingGridError, UnavailableError

Json = dict[str, Any]

# A calculation may take half a minute, and a large upload may wait for its turn.
TIMEOUT_SECONDS = 300


class Service:
    """The address of a service, and the key for it."""

    def __init__(self, url: str, key: str | None, has_stopped: Callable[[], bool] = lambda: False) -> None:
        """`has_stopped` tells if the service is known to be gone for good, so that nobody waits for it."""
        self.has_stopped = has_stopped
        address = urllib.parse.urlsplit(url)
        if address.scheme not in ("http", "https") or not address.hostname or "@" in address.netloc:
            raise BadRequestError([("url", "It must be an address like http://127.0.0.1:5080.")])
        self.url = url.rstrip("/")

        self._headers = {"Content-Type": "application/json"}
        if key := (key or "").strip():
            if not all("!" <= letter <= "~" for letter in key):
                raise BadRequestError([("key", "It has a space or a character that no key or token has.")])
            self._headers["Authorization"] = f"Bearer {key}"

        # With no handler for redirects, the key goes to no other address.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.HTTPSHandler())
        if not _is_loopback(address.hostname):
            self._opener.add_handler(urllib.request.ProxyHandler())

    def get(self, route: str) -> Json:
        return self._parse(self.send("GET", route))

    def post(self, route: str, request: Mapping[str, Any]) -> Json:
        return self._parse(self.send("POST", route, json.dumps(_plain(request, path="")).encode()))

    def send(self, method: str, route: str, body: bytes | None = None) -> bytes:
        """Returns the body of a good answer, and raises for any other."""
        path = urllib.parse.quote(route, safe="/:?&=%")
        request = urllib.request.Request(f"{self.url}/v1/{path}", body, self._headers, method=method)
        try:
            with self._opener.open(request, timeout=TIMEOUT_SECONDS) as response:
                status = response.status
                answer: bytes = response.read()
        except (OSError, http.client.HTTPException) as failure:
            cause = failure.reason if isinstance(failure, urllib.error.URLError) else failure
            raise UnavailableError(f"{self.url} does not answer: {cause}") from None
        if status != http.HTTPStatus.OK:
            raise self._refusal(status, answer)
        return answer

    def _parse(self, answer: bytes) -> Json:
        if (message := _json_object(answer)) is None:
            raise PricingGridError(f"The answer of {self.url} is not a JSON object.")
        return message

    def _refusal(self, status: int, answer: bytes) -> PricingGridError:
        error = _json_object(answer) or {}
        message = error.get("message") or f"{self.url} answered with HTTP status {status}."
        if status in (401, 403):
            return AccessError(message)
        if status in (429, 502, 503, 504):
            return UnavailableError(message)
        if "code" not in error:
            return PricingGridError(f"{message} Give the service's JSON address, usually on port 5080.")
        if status not in (400, 404, 409):
            return PricingGridError(message)

        faults = [fault for detail in error.get("details", []) for fault in detail.get("fieldViolations", [])]
        return BadRequestError([(fault.get("field", ""), fault["description"]) for fault in faults] or [("", message)])


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _json_object(text: bytes) -> Json | None:
    try:
        parsed = json.loads(text)
    except ValueError:
        return None
    return parsed if isinstance(parsed, dict) else None


def _plain(value: Any, path: str) -> Any:
    """The value in JSON's own types. Arrays become lists, dates their text, and bytes Base64."""
    if value is pd.NA or value is pd.NaT:
        raise BadRequestError([(path, "It is missing. Give a value, or leave the field out.")])
    if isinstance(value, np.datetime64):
        return _plain(pd.Timestamp(value), path)
    if isinstance(value, np.generic):
        value = value.item()

    if isinstance(value, float) and not math.isfinite(value):
        raise BadRequestError([(path, f"It is {value}. Give a finite number, or leave the field out.")])
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Mapping):
        return {str(name): _plain(item, f"{path}.{name}" if path else str(name)) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, pd.DataFrame):
        return [_plain(item, f"{path}[{place}]") for place, item in enumerate(value)]
    raise BadRequestError([(path, f"A {type(value).__name__} cannot be written as JSON.")])
