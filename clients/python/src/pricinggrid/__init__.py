"""Prices and values life annuities on a PricingGrid service. Start with `connect` or `local`."""

from pkgutil import extend_path

from ._client import Client, connect, local
from ._errors import AccessError, BadRequestError, JobError, PricingGridError, PricingGridWarning, UnavailableError

__all__ = [
    "AccessError",
    "BadRequestError",
    "Client",
    "JobError",
    "PricingGridError",
    "PricingGridWarning",
    "UnavailableError",
    "connect",
    "local",
]

# Stubs made from the protos are in `pricinggrid.v1`, which this package would otherwise hide.
__path__ = extend_path(__path__, __name__)
