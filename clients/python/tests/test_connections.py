import os
import subprocess
import sys
import time
from pathlib import Path

import pricinggrid
import pytest
from pricinggrid import AccessError, BadRequestError, Client, UnavailableError

PROGRAM = os.environ.get("PRICINGGRID_PROGRAM", "pricinggrid")


def test_a_key_is_sent_and_closing_stops_the_service(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    key = subprocess.check_output([PROGRAM, "key", "create", "acme", "--data", tmp_path], text=True)
    monkeypatch.setenv("PRICINGGRID_REQUIRE_AUTH", "true")
    monkeypatch.setenv("PRICINGGRID_KEY", key)

    with pricinggrid.local(data=tmp_path) as guarded:
        assert guarded.url.startswith("http://127.0.0.1:")
        monkeypatch.delenv("PRICINGGRID_KEY")
        assert pricinggrid.connect(guarded.url, key).call("bases") == {"bases": []}
        with pytest.raises(AccessError):
            pricinggrid.connect(guarded.url)

    with pytest.raises(UnavailableError, match="does not answer"):
        guarded.call("bases")


def test_the_service_ends_when_python_is_killed(tmp_path: Path) -> None:
    script = "import pricinggrid, sys; c = pricinggrid.local(data=sys.argv[1]); print(c.url, flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as python:
        orphan = pricinggrid.connect(python.stdout.readline().strip())
        python.kill()

    with pytest.raises(UnavailableError):
        for _ in range(600):
            orphan.call("bases")
            time.sleep(0.1)


def test_a_program_that_is_missing_or_does_not_start_is_explained(tmp_path: Path) -> None:
    with pytest.raises(UnavailableError, match="was not found"):
        pricinggrid.local(program=tmp_path / "missing")
    with pytest.raises(UnavailableError, match=r"--data: .* is not a folder"):
        pricinggrid.local(data=__file__)


def test_a_wrong_address_or_key_is_refused_without_being_repeated(client: Client) -> None:
    for url, key, field in [("hunter2", None, "url"), (client.url, "hunter2\nHost: x", "key")]:
        with pytest.raises(BadRequestError) as refusal:
            pricinggrid.connect(url, key)
        assert refusal.value.field == field
        assert "hunter2" not in str(refusal.value)
