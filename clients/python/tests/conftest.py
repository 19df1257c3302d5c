"""The tests run against the real program, which PRICINGGRID_PROGRAM or the PATH must have."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import pricinggrid
import pytest

# Under constant forces of mortality and interest, every price has a closed form.
FLAT = {"mortality": {"exponential": {"force": 0.25}}, "interest": {"force": 0.03}, "valuationDate": "2026-12-31"}

# The basis of Milevsky and Salisbury, who print 19.54472 for a continuous cash refund at 65.
PAPER = {"mortality": {"gompertz": {"modalAge": 90, "dispersion": 10}}, "interest": {"force": 0.02}}


def flat_price(multiplier: float = 1) -> float:
    """Of 1 a year, paid monthly in arrears for life: a geometric series."""
    monthly = math.exp(-(0.25 * multiplier + 0.03) / 12)
    return monthly / (1 - monthly) / 12


@pytest.fixture(scope="session", autouse=True)
def no_settings_of_the_developer() -> None:
    for name in list(os.environ):
        if name.startswith(("PRICINGGRID_", "OTEL_")) and name != "PRICINGGRID_PROGRAM":
            del os.environ[name]


@pytest.fixture(scope="session")
def data(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="session")
def client(data: Path) -> Iterator[pricinggrid.Client]:
    with pricinggrid.local(data=data) as started:
        started.call("bases", {"name": "flat", "basis": FLAT})
        yield started
