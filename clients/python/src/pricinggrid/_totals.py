"""Adds up the summaries of a valuation that ran in parts."""

from itertools import zip_longest

from ._service import Json

SUMS = ("contracts", "errors", "income", "value", "incomeValue", "deathBenefitValue", "expenseValue")
MEANS_BY_VALUE = ("duration", "convexity")
CASH_FLOWS = ("income", "deathBenefit", "expenses")


def add_summaries(parts: list[Json], empty_rows: int) -> Json:
    """The `total` and the `groups` of the whole frame, and its `longevity` if that was asked for."""
    summary = {name: parts[0][name] for name in ("total", "groups", "longevity") if name in parts[0]}
    if len(parts) > 1:
        summary = {"total": _add([part["total"] for part in parts]), "groups": _add_groups(parts)}
    summary["total"]["errors"] += empty_rows
    return summary


def _add_groups(parts: list[Json]) -> list[Json]:
    if not any(part.get("groups") for part in parts):
        return []

    # A part in which no row names a group lists none. All its rows are then of the group with no name.
    by_name: dict[str, list[Json]] = {}
    for part in parts:
        for group in part.get("groups") or [part["total"]]:
            by_name.setdefault(group.get("name", ""), []).append(group)
    return [_add(by_name[name]) for name in sorted(by_name)]


def _add(parts: list[Json]) -> Json:
    total: Json = {"name": parts[0].get("name", ""), **_sums(parts, SUMS), "keyRates": []}
    total["cashFlows"] = [
        _sums(list(period), CASH_FLOWS)
        for period in zip_longest(*(part.get("cashFlows", []) for part in parts), fillvalue={})
    ]
    total["scenarios"] = [
        {"name": scenario[0]["name"], **_sums(list(scenario), ("value", "change"))}
        for scenario in zip(*(part["scenarios"] for part in parts if part.get("scenarios")), strict=True)
    ]

    # A part that is worth nothing has no duration, and no weight in the book's.
    valued = [part for part in parts if part.get("value")]
    if not valued:
        return total

    def mean(figures: list[float]) -> float:
        return float(sum(part["value"] * figure for part, figure in zip(valued, figures, strict=True)) / total["value"])

    for name in MEANS_BY_VALUE:
        total[name] = mean([part[name] for part in valued])
    for rates in zip(*(part.get("keyRates", []) for part in valued), strict=True):
        duration = mean([rate.get("duration", 0) for rate in rates])
        total["keyRates"].append({"years": rates[0].get("years", 0), "duration": duration})
    return total


def _sums(records: list[Json], names: tuple[str, ...]) -> Json:
    return {name: sum(record.get(name, 0) for record in records) for name in names}
