import datetime
import pickle

import numpy as np
import pytest
from conftest import PAPER, flat_price
from pricinggrid import BadRequestError, Client, PricingGridWarning

CASH_REFUND = {"annuitant": {"age": 65}, "payments": {"frequency": "FREQUENCY_CONTINUOUS"}, "cashRefund": {}}


def test_a_request_gives_the_papers_price(client: Client) -> None:
    assert client.quote({"contract": CASH_REFUND}, basis=PAPER)["price"] == pytest.approx(19.54472, abs=5e-6)
    assert client.call("/v1/quote", {"contract": CASH_REFUND, "basis": PAPER})["viable"] is True


def test_a_quote_takes_the_columns_of_a_book_and_leaves_no_job(client: Client) -> None:
    jobs = client.call("jobs")["jobs"]

    quote = client.quote(basis="flat", birth_date=datetime.date(1961, 3, 15), sex="M", premium="100,000")

    assert quote["payment"] == pytest.approx(100_000 / flat_price() / 12)
    assert client.call("jobs")["jobs"] == jobs


def test_a_quote_that_is_not_viable_has_no_figures(client: Client) -> None:
    quote = client.quote(basis={**PAPER, "loading": 0.15}, age=95, product="cash refund", premium=100_000)

    assert quote["viable"] is False
    assert not quote.keys() & {"price", "payment", "income"}


def test_a_warning_of_the_service_is_a_warning(client: Client) -> None:
    with pytest.warns(PricingGridWarning, match="age under 45"):
        client.quote(basis="flat", age=30, premium=1000)


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"age": 200}, "age"),
        ({"age": 65, "sex": "yes"}, "sex"),
        ({"age": 65, "colour": "red"}, "colour"),
        ({"age": 65, "premium": -1}, "premium"),
        ({"age": 65, "basis": "missing"}, "basis.id"),
        ({"sex": "M"}, "age"),
    ],
)
def test_a_wrong_term_is_refused_by_name(client: Client, terms: dict, field: str) -> None:
    with pytest.raises(BadRequestError) as refusal:
        client.quote(**{"basis": "flat", **terms})

    assert refusal.value.field == field


@pytest.mark.parametrize("force", [4.5, float("nan"), np.float64("inf"), object()])
def test_a_wrong_field_is_refused_by_its_path(client: Client, force: object) -> None:
    with pytest.raises(BadRequestError, match=r"^basis\.interest\.force: ") as refusal:
        client.call("quote", {"contract": CASH_REFUND, "basis": {**PAPER, "interest": {"force": force}}})

    assert pickle.loads(pickle.dumps(refusal.value)).field == "basis.interest.force"


def test_a_sweep_takes_arrays_and_has_no_price_where_none_is_viable(client: Client) -> None:
    axes = [
        {"parameter": "PARAMETER_AGE", "values": np.array([65, 95])},
        {"parameter": "PARAMETER_LOADING", "values": (0, 0.15)},
    ]

    cells = client.sweep({"quote": {"contract": CASH_REFUND, "basis": PAPER}, "axes": axes}, name="by age")

    assert list(cells.columns) == ["age", "loading", "viable", "price"]
    assert cells["price"][0] == pytest.approx(19.54472, abs=5e-6)
    assert cells["viable"].tolist() == [True, True, True, False]
    assert np.isnan(cells["price"][3])
    assert client.call(f"jobs/{cells.attrs['jobs'][0]}")["name"] == "by age"
