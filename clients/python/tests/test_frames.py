import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pricinggrid
import pytest
from conftest import FLAT, PAPER, flat_price
from pricinggrid import BadRequestError, Client, PricingGridWarning

pytestmark = pytest.mark.filterwarnings("ignore::pricinggrid.PricingGridWarning")


def test_the_frames_own_columns_and_index_come_back_as_they_were(client: Client) -> None:
    frame = pd.DataFrame(
        {
            "id": ["007", "NA", "=1+1"],
            "age": [60, 65, 70],
            "Status": pd.Categorical(["Retired"] * 3),
            "note": ['a, "b"\nc', None, "Zoë; d"],
            "tags": [["x"], [], None],
            "mortality_multiplier": [1, np.nan, 2],
            "premium": [1000.0, 2000.0, 3000.0],
        },
        index=["b", "a", "b"],
    )
    before = frame.copy()

    priced = client.bulk(frame, "flat", measures=["duration"])

    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(priced[frame.columns], frame)
    assert list(priced.columns[7:]) == ["status", "price", "income", "payment", "duration", "error"]
    assert priced["price"].tolist() == pytest.approx([flat_price(), flat_price(), flat_price(2)])
    assert not any("replaced" in note for note in priced.attrs["warnings"])


@pytest.mark.parametrize(
    "born",
    [
        pd.to_datetime(["1961-12-31"]),
        pd.to_datetime(["1961-12-31 23:30-08:00"]),
        [datetime.date(1961, 12, 31)],
        ["31.12.1961"],
    ],
)
def test_a_date_of_any_type_is_its_own_day(client: Client, born: object) -> None:
    frame = pd.DataFrame({"birth_date": born, "partner_birth_date": pd.NaT, "frequency": "continuous"})

    priced = client.bulk(frame.assign(product="cash refund"), {**PAPER, "valuationDate": "2026-12-31"})

    assert priced["price"][0] == pytest.approx(19.54472, abs=5e-6)


@pytest.mark.parametrize(
    "premiums",
    [
        [100.125, 0.00001, 1e15],
        [Decimal("100.125"), Decimal("0.00001"), Decimal("1E+15")],
        np.array([100.125, 0.00001, 1e15], dtype=np.float32),
        pd.array([100.125, 0.00001, 1e15], dtype="Float64"),
    ],
)
def test_a_number_of_any_type_keeps_its_digits(client: Client, premiums: object) -> None:
    frame = pd.DataFrame({"age": 65.0, "is_female": [True, False, None], "frequency": 12.0, "premium": premiums})

    priced = client.bulk(frame, "flat")

    assert priced["premium"].tolist() == [100.125, 0.00001, 1e15]
    assert priced["status"].tolist() == ["ok"] * 3


def test_a_named_index_is_a_term_of_the_contracts(client: Client) -> None:
    index = pd.MultiIndex.from_tuples([(65, 1), (65, 2)], names=["age", "mortality_multiplier"])

    priced = client.bulk(pd.DataFrame({"premium": 1000}, index=index), "flat")

    assert priced.index.equals(index)
    assert priced["price"].tolist() == pytest.approx([flat_price(), flat_price(2)])


def test_rows_with_no_price_keep_their_places_and_are_warned_of(client: Client) -> None:
    frame = pd.DataFrame(
        {"age": [None, 200, 95, np.inf, 30], "product": [" ", "life", "cash refund", "life", "life"]},
        index=list("vwxyz"),
    )

    with pytest.warns(PricingGridWarning) as warned:
        priced = client.bulk(frame, {**PAPER, "loading": 0.15})

    assert priced["status"].tolist() == ["error", "error", "not_viable", "error", "ok"]
    assert priced["price"].isna().tolist() == [True, True, True, True, False]
    assert priced["error"]["v"] == "The row is empty."
    assert priced["error"]["w"].startswith("column age: 200 is not allowed")
    notes = [str(warning.message) for warning in warned]
    assert any(note.startswith("3 of 5 rows have an error") for note in notes)
    assert any("(row z), the income starts now" in note for note in notes)


@pytest.mark.parametrize(
    ("frame", "field", "words"),
    [
        (pd.DataFrame({"age": []}), "frame", "no contracts"),
        (pd.DataFrame(index=[1]), "frame", "no contracts"),
        (pd.DataFrame([[65, 66]], columns=["age", "age"]), "frame", "two columns"),
        (pd.DataFrame({"age": [65], "certian_years": [5]}), "frame", "certian_years"),
        (pd.DataFrame({"birth_date": ["01/02/1961"]}, index=["Ada"]), "select.dateOrder", "row Ada"),
        ([{"age": 65}], "frame", "DataFrame"),
    ],
)
def test_a_frame_that_is_in_doubt_is_refused(client: Client, frame: pd.DataFrame, field: str, words: str) -> None:
    with pytest.raises(BadRequestError, match=words) as refusal:
        client.bulk(frame, "flat")

    assert refusal.value.field == field


def test_select_names_and_fills_columns(client: Client) -> None:
    select = {"map": {"Alder": "age"}, "set": {"mortality_multiplier": "2"}}

    priced = client.bulk(pd.DataFrame({"Alder": [65]}), FLAT, select=select)

    assert priced["price"][0] == pytest.approx(flat_price(2))


@pytest.mark.parametrize("most_bytes", [15 << 20, 400])
def test_a_valuation_adds_up_alike_whole_or_in_parts(client: Client, most_bytes: int) -> None:
    random = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "age": 65,
            "mortality_multiplier": random.integers(1, 4, 60),
            "income": random.integers(1000, 9000, 60),
            "group": [None] * 40 + ["north", "south"] * 10,
        }
    )
    frame.loc[7, "age"] = 200
    sound = frame.drop(7)
    expected = sound["income"] * sound["mortality_multiplier"].map(flat_price)
    monthly = np.exp(-(0.25 * sound["mortality_multiplier"] + 0.03) / 12)
    duration = (expected / (1 - monthly) / 12).sum() / expected.sum()
    surviving = np.exp(-0.25 * np.outer(sound["mortality_multiplier"], np.arange(1, 13)) / 12)
    in_parts = pricinggrid.connect(client.url)
    in_parts.max_upload_bytes = most_bytes

    valued = in_parts.value(frame, "flat", scenarios=[{"name": "up", "rateShift": 0.01}], key_years=[2, 10])

    total = valued.attrs["summary"]["total"]
    assert (len(valued.attrs["jobs"]) > 1) == (most_bytes == 400)
    assert valued["value"].drop(7).tolist() == pytest.approx(expected.tolist())
    assert (total["contracts"], total["errors"]) == (59, 1)
    assert total["value"] == pytest.approx(expected.sum())
    assert total["duration"] == pytest.approx(duration)
    assert sum(rate["duration"] for rate in total["keyRates"]) == pytest.approx(duration)
    assert total["cashFlows"][0]["income"] == pytest.approx((sound["income"] * surviving.mean(axis=1)).sum())
    assert total["scenarios"][0]["value"] == pytest.approx(valued["value: up"].sum())
    groups = {group["name"]: group["value"] for group in valued.attrs["summary"]["groups"]}
    assert groups == pytest.approx(expected.groupby(sound["group"].fillna("")).sum().to_dict())


def test_a_frame_beyond_the_services_limit_on_a_file_is_priced_whole(client: Client) -> None:
    rows = 20_000
    frame = pd.DataFrame({"age": 65, "premium": np.arange(1.0, rows + 1), "note": "x" * 900})

    priced = client.bulk(frame, "flat")

    assert len(priced.attrs["jobs"]) == 2
    np.testing.assert_allclose(priced["income"], frame["premium"] / flat_price(), rtol=1e-9)
