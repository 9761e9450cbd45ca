"""Exposure against counts made by hand, and against a literal walk through the calendar, day by day."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial_course import data_path
from actuarial_course.experience import age_vectors, duration_vectors, exposure, in_force, read_census, simulate_census
from actuarial_course.mortality import load_table

TOTALS = ["events", "initial_exposure", "central_exposure"]
DAY = timedelta(1)


def one_life(issued, exited=None, cause="death", **age):
    columns = {"issue_date": issued, "exit_date": exited, "exit_cause": cause if exited else None}
    return pd.DataFrame([(age or {"issue_age": 40}) | columns])


@pytest.fixture(scope="module")
def census():
    lives = simulate_census(load_table("SIM81"), 4000, "2000-01-01", "2019-12-31", seed=1, lapse=0.05)
    return lives.assign(sex=np.array(["f", "m", None])[lives["id"] % 3])


@pytest.mark.parametrize(
    ("issued", "died", "start", "end", "cells"),
    [  # duration: (deaths, initial, central)
        pytest.param("2016-02-29", "2017-02-27", None, "2020-12-31", {0: (1, 1, 1)}, id="leap issue, last day"),
        pytest.param(
            "2016-02-29", "2017-02-28", None, "2020-12-31", {0: (0, 1, 1), 1: (1, 1, 1 / 365)}, id="leap anniversary"
        ),
        pytest.param("2016-02-29", "2020-02-28", "2019-02-28", "2020-12-31", {3: (1, 1, 1)}, id="not stuck on 28th"),
        pytest.param("2019-03-01", None, None, "2020-02-29", {0: (0, 1, 1)}, id="window ends on 29 February"),
        pytest.param("2019-01-01", None, None, "2019-06-30", {0: (0, 181 / 365, 181 / 365)}, id="ends in mid-year"),
        pytest.param("2018-05-10", "2019-05-10", "2019-05-10", "2020-12-31", {1: (1, 1, 1 / 366)}, id="anniversary"),
        pytest.param("2018-05-10", "2018-05-10", None, "2020-12-31", {0: (1, 1, 1 / 365)}, id="issue day"),
        pytest.param("2018-01-01", "2018-12-01", "2018-12-01", "2020-12-31", {0: (1, 31 / 365, 1 / 365)}, id="first"),
        pytest.param("2018-01-01", "2018-01-31", None, "2018-01-31", {0: (1, 1, 31 / 365)}, id="last day"),
        pytest.param("2018-01-01", "2018-02-01", None, "2018-01-31", {0: (0, 31 / 365, 31 / 365)}, id="day after"),
        pytest.param("2018-01-01", "2018-11-30", "2018-12-01", "2020-12-31", {}, id="day before"),
        pytest.param("2021-01-01", None, "2018-12-01", "2020-12-31", {}, id="issued too late"),
        pytest.param(
            "2010-04-01", None, "2018-01-01", "2019-03-31", {7: (0, 90 / 365, 90 / 365), 8: (0, 1, 1)}, id="part-year"
        ),
    ],
)
def test_awkward_dates(issued, died, start, end, cells):
    study = exposure(one_life(issued, died), start, end, by="duration")
    assert study["duration"].tolist() == list(cells)
    assert study[TOTALS].to_numpy().ravel() == pytest.approx(np.ravel(list(cells.values())), abs=1e-14)


def on(year, like):
    try:
        return like.replace(year=year)
    except ValueError:
        return date(year, 2, 28)


def opening_year(day, like):
    return day.year - (day < on(day.year, like))


def day_by_day(lives, start, end, reference, rule, valuation):
    """The conventions, word for word, with nothing from the package."""
    cells = defaultdict(lambda: np.zeros(3))
    for born, issued, exited, cause in lives:
        like = {"life_year": born, "policy_year": issued, "calendar_year": valuation}[reference]
        first_year = opening_year(issued, like)
        set_on = on(first_year, like)
        birthday = opening_year(set_on, born)
        since, length = set_on - on(birthday, born), on(birthday + 1, born) - on(birthday, born)
        issue_age = birthday - born.year + (rule == "rounded" and 2 * since >= length)
        day = max(issued, start)
        while day <= min(end, exited or end):
            year = opening_year(day, like)
            length = (on(year + 1, like) - on(year, like)).days
            cell = cells[issue_age + year - first_year, issue_age, year - first_year, year]
            cell[1:] += 1 / length
            if day == exited and cause == "death":
                cell[:2] += 1, ((on(year + 1, like) - day).days - 1) / length
            day += DAY
    return dict(sorted(cells.items()))


def dates(first, last):
    edges = [(1, 1), (2, 28), (3, 1), (7, 1), (8, 30), (12, 31)]
    awkward = [date(year, *edge) for year in range(first, last + 1) for edge in edges]
    leap = [date(year, 2, 29) for year in range(first, last + 1) if year % 4 == 0]
    return st.dates(date(first, 1, 1), date(last, 12, 31)) | st.sampled_from(awkward) | st.sampled_from(leap)


@st.composite
def histories(draw):
    start, end = sorted([draw(dates(2015, 2020)), draw(dates(2018, 2021))])
    lives = []
    for _ in range(draw(st.integers(1, 4))):
        born, issued = draw(dates(1959, 1961)), draw(dates(2015, 2020))
        special = [issued, start, start - DAY, end, end + DAY, on(issued.year + 1, issued), on(2020, born)]
        exited = draw(st.none() | dates(2016, 2021) | st.sampled_from(special))
        exited = exited and max(exited, issued)
        lives.append((born, issued, exited, exited and draw(st.sampled_from(["death", "lapse", None]))))
    return lives, start, end


@pytest.mark.filterwarnings("ignore:No row has the cause", "ignore:.*gives no cause for any exit")
@pytest.mark.parametrize(
    ("reference", "rule"),
    [("life_year", None)]
    + [(year, rule) for year in ("policy_year", "calendar_year") for rule in ("rounded", "truncated")],
)
@settings(max_examples=30)
@given(history=histories(), valuation=dates(2016, 2016))
def test_agrees_with_a_day_by_day_count(reference, rule, history, valuation):
    lives, start, end = history
    census = read_census(pd.DataFrame(lives, columns=["birth_date", "issue_date", "exit_date", "exit_cause"]))
    options = {"reference": reference, "age_rule": rule}
    options["valuation_date"] = valuation if reference == "calendar_year" else None
    by = ["age", "issue_age", "duration", "year"]
    study = exposure(census, start, end, by=by, **options)
    cells = day_by_day(lives, start, end, reference, rule, valuation)
    assert list(study[by].itertuples(index=False, name=None)) == list(cells)
    assert study[TOTALS].to_numpy().ravel() == pytest.approx(np.ravel(list(cells.values())), abs=1e-11)

    by_hand = duration_vectors(age_vectors(census, start, end, **options)).groupby("age")[TOTALS].sum()
    pd.testing.assert_frame_equal(by_hand, study.groupby("age")[TOTALS].sum(), rtol=0, atol=1e-11)


@pytest.mark.parametrize(("issued", "age"), [("2020-07-01", 40), ("2020-07-02", 41)])
def test_exactly_half_a_year_rounds_up(issued, age):
    assert exposure(one_life(issued, birth_date="1980-01-01"), end=issued)["age"].tolist() == [age]  # 183 of 366 days


def test_a_stated_issue_age_rules_in_policy_years_only():
    life = one_life("2020-03-01", birth_date="1980-01-01", issue_age=41)  # the age next birthday
    ages = [
        exposure(life, end="2020-03-01", **options)["age"].item()
        for options in ({}, {"age_rule": "truncated"}, {"reference": "life_year"}, {"reference": "calendar_year"})
    ]
    assert ages == [41, 40, 40, 40]


def test_each_row_may_have_either_a_birth_date_or_an_issue_age():
    lives = pd.concat([one_life("2020-10-01", birth_date="1990-01-01"), one_life("2020-10-01", issue_age=50)])
    assert exposure(lives, end="2020-12-31")["age"].tolist() == [31, 50]
    assert exposure(lives, end="2020-12-31", reference="calendar_year")["age"].tolist() == [30, 49]


@pytest.mark.parametrize(
    "by", [[], ["sex"], ["age"], ["duration"], ["year"], ["issue_age", "sex"], ["year", "age"], ["id"], ["exit_cause"]]
)
def test_any_grouping_is_a_sum_of_the_life_by_life_view(census, by):
    rows = duration_vectors(age_vectors(census, "2005-07-01", "2018-06-30")).reset_index()
    everyone = in_force(census.assign(exit_date=pd.NaT, exit_cause=None), "2019-12-31")
    rows = rows.merge(census.assign(issue_age=everyone["issue_age"]), on="id")
    rows["duration"] = rows["age"] - rows["issue_age"]
    rows["year"] = rows["issue_date"].dt.year + rows["duration"]
    for weight in (None, "benefit"):
        amounts = rows.assign(**{name: rows[name] * (rows[weight] if weight else 1) for name in TOTALS})
        expected = amounts.groupby(by, dropna=False)[TOTALS].sum() if by else amounts[TOTALS].sum()
        study = exposure(census, "2005-07-01", "2018-06-30", by=by, weight=weight)
        assert list(study) == [*by, *TOTALS, "q", "m"] + ["event_count"] * bool(weight)
        assert study[TOTALS].to_numpy().ravel() == pytest.approx(expected.to_numpy().ravel(), rel=1e-9)
        assert study["q"].to_numpy() == pytest.approx(study["events"] / study["initial_exposure"])
        assert study["m"].to_numpy() == pytest.approx(study["events"] / study["central_exposure"])


def test_a_census_of_many_blocks_adds_up(census):
    once = exposure(census, end="2019-12-31", by=["sex", "age"])
    many = exposure(pd.concat([census.drop(columns="id")] * 20), end="2019-12-31", by=["sex", "age"])
    pd.testing.assert_frame_equal(many[TOTALS], 20 * once[TOTALS], rtol=1e-11)


def test_causes_share_central_exposure(census):
    death, lapse, both = (exposure(census, end="2019-12-31", cause=c) for c in ("Morte", "lapse", ["death", "lapse"]))
    assert both["events"].equals(death["events"] + lapse["events"])
    assert lapse["events"].sum() == (census["exit_cause"] == "lapse").sum()
    assert death["central_exposure"].equals(lapse["central_exposure"])


def test_an_absent_or_misspelt_cause_is_pointed_out():
    with pytest.warns(UserWarning, match=r"No row has the cause 'death'. The census has 'd' \(1\)") as caught:
        study = exposure(one_life("2018-01-01", "2018-12-31", "D"), end="2019-12-31")
    assert study[TOTALS].to_numpy().tolist() == [[0, 1, 1]]
    assert caught[0].filename == __file__
    lives = pd.concat([one_life("2018-01-01", "2018-12-31", cause) for cause in ("death", "Morte per infortunio")])
    with pytest.warns(UserWarning, match="'morte per infortunio' looks like 'death'"):
        exposure(lives, end="2019-12-31")


@pytest.mark.filterwarnings("error::UserWarning")
def test_no_lives_and_no_deaths(census):
    assert list(exposure(census[:0], end="2019-12-31", by=["age", "sex"], weight="benefit"))[:3] == [
        "age",
        "sex",
        "events",
    ]
    assert exposure(census[:0], end="2019-12-31", by=[])[TOTALS].to_numpy().tolist() == [[0, 0, 0]]
    assert duration_vectors(age_vectors(census[:0], end="2019-12-31")).empty
    assert exposure(one_life("2019-01-01"), end="2019-12-31")[["q", "m"]].to_numpy().tolist() == [[0, 0]]


def test_channing_house():
    with pytest.warns(UserWarning, match="Dropped 1 bad row of 462.*\n  row 435"):
        residents = read_census(data_path("channing_house.csv"), drop_bad_rows=True)
    for reference in ("life_year", "policy_year"):
        study = exposure(residents, reference=reference)
        assert study["events"].sum() == 175
        assert study["central_exposure"].sum() == pytest.approx(37_060 / 12, abs=1e-4)  # 3,088.33 years
        by_hand = duration_vectors(age_vectors(residents, reference=reference)).groupby("age")[TOTALS].sum()
        pd.testing.assert_frame_equal(by_hand, study.set_index("age")[TOTALS], atol=1e-10)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_window_wider_than_the_records_is_queried(census):
    exposure(census, "1990-01-01", "2020-06-30")  # nobody was insured in the 1990s
    with pytest.warns(UserWarning, match="no death after 2019-12-.*set end"):
        exposure(census, end="2029-12-31")
    since_2017 = census[~(census["exit_date"] < "2017-01-01")]
    exposure(since_2017, "2017-01-01", "2019-12-31")
    with pytest.warns(UserWarning, match="no death before 2017-01-.*set start"):
        exposure(since_2017, end="2019-12-31")


def test_with_ages_a_death_on_a_birthday_closes_the_year_and_none_is_lost():
    lives = pd.DataFrame(
        {"entry_age": [79.5, 90, 95], "exit_age": [80, 90, 95], "exit_cause": ["death", "death", None]}
    )
    assert exposure(lives)[["age", *TOTALS]].to_numpy().tolist() == [[79, 1, 0.5, 0.5], [90, 1, 1, 0]]


def test_vectors_of_a_life_that_lapses():
    ages = age_vectors(one_life("2010-01-01", "2019-03-14", "lapse"), "2018-08-08", "2019-10-19", cause="lapse")
    assert ages[["y", "z", "theta", "phi"]].iloc[0].tolist() == pytest.approx([48.6, 49.8, 49.2, 0])
    years = duration_vectors(ages.assign(theta=0, phi=ages["theta"]))
    assert years[["r", "s", "t", "k"]].to_numpy() == pytest.approx(np.array([[0.6, 1, 0, 0], [0, 0.8, 0, 0.2]]))
    with pytest.raises(ValueError, match="leaves only once"):
        duration_vectors(ages.assign(phi=49))
    with pytest.raises(ValueError, match="theta is 60"):
        duration_vectors(ages.assign(theta=60))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": None}, "end is missing"),
        ({"end": "03/04/2019"}, "written like '2019-12-31'"),
        ({"end": "2019-02-30"}, "must be a date"),
        ({"end": 2019}, "must be a date"),
        ({"start": "2020-01-01"}, "cannot end before it starts"),
        ({"reference": "policy"}, "one of 'life_year'"),
        ({"reference": "life_year"}, "needs every date of birth"),
        ({"age_rule": "truncated"}, "need every date of birth"),
        ({"valuation_date": "2019-07-01"}, "belongs to reference='calendar_year'"),
        ({"by": ["sex"]}, "by has 'sex', but it can only have 'age'"),
        ({"cause": "active"}, "must name a cause"),
        ({"weight": "capital"}, "must name a column"),
        ({"weight": "note"}, "holds text, such as 'x' for index 0"),
        ({"weight": "benefit"}, "missing or negative for index 0"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        exposure(one_life("2018-01-01").assign(note="x", benefit=np.nan), **{"end": "2019-12-31"} | options)


def test_a_census_edited_after_reading_is_checked_again(census):
    with pytest.raises(ValueError, match="is before issue_date"):
        exposure(census.assign(issue_date=census["issue_date"] + pd.Timedelta(days=900)), end="2019-12-31")


def test_in_force_at_the_end_of_the_day():
    lives = pd.concat(
        [one_life("2016-02-29", exited) for exited in (None, "2019-02-28", "2019-03-01")]
        + [one_life("2019-02-28"), one_life("2019-03-01")],
        ignore_index=True,
    )
    assert in_force(lives, "2019-02-28")["duration"].to_dict() == {0: 3, 2: 3, 3: 0}
    assert in_force(lives, "2000-01-01").empty
