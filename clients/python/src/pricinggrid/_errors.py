"""What the package raises and warns of."""

from collections.abc import Sequence


class PricingGridError(Exception):
    """Any failure of a call. Its subclasses tell the usual causes apart."""


class BadRequestError(PricingGridError, ValueError):
    """Input that must be corrected. `violations` has each wrong field, with what is wrong with it."""

    def __init__(self, violations: Sequence[tuple[str, str]]) -> None:
        self.violations = list(violations)
        super().__init__(self.violations)

    @property
    def field(self) -> str:
        """The first wrong field, as `basis.interest.force`. It is empty for a fault of the whole request."""
        return self.violations[0][0]

    def __str__(self) -> str:
        return "\n".join(f"{field}: {cause}" if field else cause for field, cause in self.violations)


class AccessError(PricingGridError):
    """The service needs a key, or refuses the one that was given."""


class UnavailableError(PricingGridError):
    """The service cannot be started or reached, or is too busy. The same call may work later."""


class JobError(PricingGridError):
    """A job failed, was cancelled or could not be followed to its end. `job` is its id."""

    def __init__(self, job: str, reason: str) -> None:
        self.job = job
        self.reason = reason
        super().__init__(job, reason)

    def __str__(self) -> str:
        return f"Job {self.job} {self.reason}"


class PricingGridWarning(UserWarning):
    """Something to check before the figures are used, such as a column that played no part."""
