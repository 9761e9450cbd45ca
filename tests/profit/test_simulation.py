"""The three approaches against the closed forms.

A simulated statistic must lie within 4.5 standard errors of its formula. The standard error comes from the sample's
own influence function, so it allows for long tails.
"""

import itertools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from actuarial_course.life import Contract, Tariff
from actuarial_course.mortality import LifeTable, load_table
from actuarial_course.profit import (
    ApproximationWarning,
    Assumptions,
    DecrementMoments,
    Generation,
    Moments,
    Portfolio,
    _running,
    profit_moments,
    project,
    simulate,
)

APPROACHES = ["exact", "simple", "collective"]
HEAVY = LifeTable.from_qx([0.05] * 70, first_age=30)
SHAPES = {
    "long tail": 1 / np.linspace(0.02, 1, 200) ** 0.6,
    "equal": np.full(200, 0.1),
    "symmetric": np.linspace(1, 100, 200),
    "left tail": np.repeat([0, 50, 100], [10, 20, 170]),
}


def assert_near(estimate, formula, influence):
    assert abs(estimate - formula) <= 4.5 * influence.std() / np.sqrt(len(influence))


def assert_moments(sample, formula):
    x = stats.zscore(sample)
    skewness = np.mean(x**3)
    assert_near(sample.mean(), formula["mean"], sample)
    assert_near(sample.var(), formula["sd"] ** 2, (sample - sample.mean()) ** 2)
    assert_near(skewness, formula["skewness"], x**3 - 3 * x - 1.5 * skewness * x**2)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("approach", APPROACHES)
def test_lapses_deaths_and_survivors_have_the_moments_of_their_approach(tariffs, approach, shape):
    generation, actual = Generation(tariffs["term"], SHAPES[shape]), Assumptions(HEAVY, lapse=0.3)
    run = simulate(generation, actual, paths=20_000, years=1, approach=approach, seed=1)
    year = DecrementMoments(SHAPES[shape], q=0.05, lapse=0.3, approach=approach)
    for name, formula in year.to_frame().iterrows():
        assert_moments(run.in_force[name][:, 0], formula)
    correlations = year.correlations()
    for a, b in itertools.combinations(correlations, 2):
        x, y = (stats.zscore(run.in_force[name][:, 0]) for name in (a, b))
        rho = np.mean(x * y)
        assert_near(rho, correlations.loc[a, b], x * y - rho / 2 * (x**2 + y**2))
    assert run.in_force["sums_died"].min() >= 0


@pytest.mark.parametrize("approach", APPROACHES)
def test_every_source_and_the_total_have_their_moments(tariffs, sums, approach):
    portfolio = [
        Generation(tariffs["endowment"], sums, duration=10, surrender_discount=0.05),
        Generation(tariffs["deferred_annuity"], sums / 20, duration=30),
    ]
    actual = Assumptions(HEAVY, lapse=0.3, returns=Moments(0.06, 0.03, 0.8), expenses=0.7)
    run = simulate(portfolio, actual, paths=30_000, years=1, approach=approach, seed=2)
    for name, formula in profit_moments(portfolio, actual, approach=approach).iterrows():
        assert_moments({**run.sources, "profit": run.profit}[name][:, 0], formula)


def test_the_exact_approach_gives_each_policy_its_own_independent_fate(basis):
    """Sums of 1 and 2 show who left when, so all 25 joint outcomes of two years can be counted."""
    generation = Generation(Tariff(Contract.term_insurance(35, 2), basis), [1, 2])
    run = simulate(generation, Assumptions(HEAVY, lapse=[0.3, 0.1]), paths=40_000, seed=3)
    leaving = np.stack([run.in_force[name][:, t] for t in (0, 1) for name in ("sums_lapsed", "sums_died")]).astype(int)
    first, second = (np.argmax(np.vstack([leaving & bit > 0, np.ones(40_000)]), axis=0) for bit in (1, 2))
    chances = np.array([0.3, 0.7 * 0.05, 0.665 * 0.1, 0.5985 * 0.05, 0.5985 * 0.95])
    assert stats.chisquare(np.bincount(5 * first + second), 40_000 * np.outer(chances, chances).ravel()).pvalue > 0.001


def test_the_exact_approach_sees_a_chance_far_smaller_than_one_of_its_cells(tariffs):
    rare = Assumptions(LifeTable.from_qx([4e-6] * 70, first_age=30), lapse=0.3)
    run = simulate(Generation(tariffs["term"], np.ones(25_000)), rare, paths=1500, years=1, seed=4)
    assert_near(run.in_force["deaths"].mean(), 25_000 * 0.7 * 4e-6, run.in_force["deaths"][:, 0])


def test_years_later_the_exact_sums_in_force_still_have_their_moments(tariffs, sums):
    run = simulate(Generation(tariffs["term"], sums), Assumptions(HEAVY, lapse=0.04), paths=5000, seed=5)
    gone = 1 - (0.95 * 0.96) ** 20
    assert_moments(run.in_force["sums"][:, 20], DecrementMoments(sums, q=gone).to_frame().loc["sums_surviving"])


@pytest.mark.parametrize("approach", ["exact", "simple"])
def test_many_small_generations_average_to_their_projection(tariffs, sums, approach):
    portfolio = Portfolio(
        Generation(tariff, sums[t : t + size], duration=t, participation=0.8 * (size == 5))
        for tariff in tariffs.values()
        for t in range(25)
        for size in (1, 2, 3, 5)
    )
    actual = Assumptions(HEAVY, lapse=[0.2, 0.1], returns=0.07)
    run, expected = (
        simulate(portfolio, actual, paths=500, years=4, approach=approach, seed=6),
        project(portfolio, actual),
    )
    for t in range(4):
        assert_near(run.profit[:, t].mean(), expected.profit[0, t], run.profit[:, t])
        assert_near(
            run.in_force["survivors"][:, t].mean(),
            expected.in_force["survivors"][0, t],
            run.in_force["survivors"][:, t],
        )


@pytest.mark.parametrize("approach", APPROACHES)
def test_certain_lapses_and_deaths_leave_nobody(tariffs, sums, approach):
    generation = Generation(tariffs["endowment"], sums)
    short = LifeTable.from_qx([0.1, 1], first_age=35)
    for actual in (Assumptions(short), Assumptions(HEAVY, lapse=[0, 1])):
        run = simulate(generation, actual, paths=20, approach=approach, seed=1)
        assert run.in_force["policies"][:, 1].all()
        assert not run.in_force["policies"][:, 2:].any()
        assert not run.profit[:, 2:].any()


@pytest.mark.parametrize("approach", APPROACHES)
def test_the_seed_alone_fixes_the_result(tariffs, sums, approach):
    def run(**options):
        actual = Assumptions(HEAVY, lapse=0.04, returns=Moments(0.05, 0.01, -0.5))
        return simulate(
            Generation(tariffs["endowment"], sums), actual, paths=900, years=5, approach=approach, **options
        )

    first = run(threads=1)
    assert_array_equal(run(seed=first.seed, threads=3).profit, first.profit)
    assert not np.array_equal(run(seed=first.seed + 1).profit, first.profit)
    assert len(np.unique(first.profit[:, 0])) == 900


@pytest.mark.parametrize(
    ("approach", "deaths"),
    [("exact", [8, 5, 9, 8, 10, 7]), ("simple", [10, 12, 11, 7, 10, 8]), ("collective", [13, 8, 2, 9, 6, 11])],
)
def test_the_random_streams_have_not_moved(tariffs, sums, approach, deaths):
    """A record, not a proof: if this changes, so do the stored outputs of the lessons."""
    run = simulate(
        Generation(tariffs["term"], sums), Assumptions(HEAVY, lapse=0.04), paths=2, years=3, approach=approach, seed=1
    )
    assert run.in_force["deaths"].ravel().tolist() == deaths


def test_the_collective_approach_warns_of_a_small_generation(tariffs):
    with pytest.warns(ApproximationWarning, match="large generations"):
        simulate(
            Generation(tariffs["term"], [1] * 50), Assumptions(load_table("SIM91")), paths=5, approach="collective"
        )


def test_a_run_too_large_is_refused_with_a_size_that_fits(tariffs, sums, monkeypatch):
    generation, actual = Generation(tariffs["term"], sums), Assumptions(HEAVY)
    with pytest.raises(ValueError, match=r"10,000,000,000 paths of 25 years need .* GB .* paths would fit"):
        simulate(generation, actual, paths=10**10)
    monkeypatch.setattr(_running, "free_memory", lambda: 60_000_000)
    with pytest.raises(ValueError, match="would fit") as refusal:
        simulate(generation, actual, threads=1)
    fits = int(str(refusal.value).split("About ")[1].split()[0].replace(",", ""))
    assert len(simulate(generation, actual, paths=fits, threads=1).profit) == fits > 500


def test_a_containers_limit_counts(tmp_path, monkeypatch):
    files = [tmp_path / name for name in ("absent", "unlimited", "full")]
    files[1].write_text("max\n")
    monkeypatch.setattr(_running, "_CONTAINER_LIMITS", files)
    assert _running.free_memory() > 0
    files[2].write_text("1000\n")
    assert _running.free_memory() == 0


def test_only_a_long_run_shows_its_progress(tariffs, sums, monkeypatch, capsys):
    arguments = Generation(tariffs["term"], sums), Assumptions(HEAVY)
    monkeypatch.setattr(_running, "PATIENCE", 1e6)
    simulate(*arguments, paths=10)
    monkeypatch.setattr(_running, "PATIENCE", 0)
    simulate(*arguments, paths=10, progress=False)
    assert not capsys.readouterr().err
    simulate(*arguments, paths=10)
    assert "/10" in capsys.readouterr().err


def test_a_run_is_read_only_and_its_frames_are_means_or_paths(tariffs, sums):
    run = simulate(Generation(tariffs["term"], sums), Assumptions(HEAVY), paths=10, years=30, seed=1)
    assert list(run.to_frame()) == ["mortality", "lapse", "expense", "interest", "residual", "profit"]
    assert_allclose(run.to_frame().loc[1:25, "profit"], run.profit[:, :25].mean(axis=0))
    assert_array_equal(run.to_frame("accounts", path=3)["profit"], run.profit[3])
    assert not run.profit[:, 25:].any()
    assert repr(run.mortality_parts) == "Arrays of paths × years: benefit_part, expense_part"
    assert_array_equal(pickle.loads(pickle.dumps(run)).sources["lapse"], run.sources["lapse"])
    with pytest.raises(KeyError, match="only mortality, lapse"):
        run.sources["lapses"]
    with pytest.raises(ValueError, match="read-only"):
        run.sources["lapse"][0, 0] = 1
