import numpy as np
import pandas as pd
import pytest

from actuarial_course.health import adl_score, barthel_index, iadl_score, opcs_assessment

ABLE = dict(
    bowels=2, bladder=2, grooming=1, toilet=2, feeding=2, transfer=3, mobility=3, dressing=2, stairs=2, bathing=1
)
IADL_POINTS = dict(
    telephone=[1, 1, 1, 0],
    shopping=[1, 0, 0, 0],
    cooking=[1, 0, 0, 0],
    housework=[1, 1, 1, 1, 0],
    laundry=[1, 1, 0],
    transport=[1, 1, 1, 0, 0],
    medicines=[1, 0, 0],
    money=[1, 1, 0],
)
OPCS_RANGES = [(0.5, 2.95), *((low, low + 1.95) for low in range(3, 19, 2)), (19, 21.4)]


def test_adl_counts_and_weighs():
    people = pd.DataFrame({"washing": [True, False], "dressing": [0.5, 0], "eating": [1, 1]})
    assert adl_score(people).tolist() == [2.5, 1]
    assert adl_score(people, weights=[1, 1, 4]).tolist() == [2.75, 2]
    assert adl_score(np.array([True, False, True])) == 2


def test_barthel_runs_from_0_to_20():
    people = pd.DataFrame([ABLE, dict.fromkeys(ABLE, 0), ABLE | {"stairs": 0}]).assign(name=["a", "b", "c"])
    assert barthel_index(people).tolist() == [20, 0, 18]
    assert barthel_index(people.iloc[2]) == 18


@pytest.mark.parametrize("activity", ABLE)
def test_barthel_refuses_a_point_too_many(activity):
    with pytest.raises(ValueError, match=f"{activity} is {ABLE[activity] + 1}"):
        barthel_index(ABLE | {activity: ABLE[activity] + 1})


@pytest.mark.parametrize(("activity", "points"), IADL_POINTS.items())
def test_every_iadl_answer_earns_its_printed_points(activity, points):
    others = dict.fromkeys(IADL_POINTS, 1)
    assert (iadl_score(others | {activity: range(1, len(points) + 1)}) - 7).tolist() == points
    with pytest.raises(ValueError, match=activity):
        iadl_score(others | {activity: len(points) + 1})


@pytest.mark.parametrize(("category", "ends"), list(enumerate(OPCS_RANGES, start=1)))
def test_both_ends_of_every_opcs_category(category, ends):
    found = opcs_assessment([[end] for end in ends])
    assert found.category.tolist() == [category] * 2
    assert found.level.tolist() == [[0, 0, 0, 0, 0, 1, 1, 1, 2, 2][category - 1]] * 2


def test_opcs_weighs_only_the_three_worst():
    assert opcs_assessment([1, 8, 0, 6, 1.5, 2]) == (11, 6, 1)
    assert opcs_assessment([2, 5]) == (5.8, 3, 0)
    assert opcs_assessment([0] * 13) == (0, 0, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: adl_score([1, 2, 0]), "unable is 2 at position 1"),
        (lambda: adl_score(["yes", "no"]), "must be a number"),
        (lambda: adl_score(1), "one value for each activity"),
        (lambda: adl_score([1, 0], weights=[1, 2, 3]), "weights has 3 values"),
        (lambda: adl_score([1, 0], weights=[0, 0]), "sum of weights"),
        (lambda: barthel_index({k: v for k, v in ABLE.items() if k != "stairs"}), "no entry for stairs"),
        (lambda: barthel_index([2] * 10), "Give a dict or a frame"),
        (lambda: iadl_score(dict.fromkeys(IADL_POINTS, 0)), "not its points"),
        (lambda: opcs_assessment([50, 20]), "at most 21.4"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
