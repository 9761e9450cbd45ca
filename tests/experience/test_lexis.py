import numpy as np
import pandas as pd
import pytest

from actuarial_course.display import lexis_diagram

LIFE = pd.DataFrame(
    {"id": ["<b>A"], "birth_date": "1957-03-15", "issue_date": "2012-08-08", "death_date": "2019-10-19"}
)


@pytest.mark.parametrize(
    ("reference", "opens"), [("life_year", 2018.2), ("policy_year", 2018.6), ("calendar_year", 2018.0)]
)
def test_the_counted_stretch_follows_the_reference_year_along_the_true_life_line(reference, opens):
    figure = lexis_diagram(LIFE, "2017-01-01", "2019-12-31", age=61, reference=reference)
    counted, _, death = figure.data
    assert counted.x[:2] == pytest.approx([opens, opens + 1], abs=0.003)
    assert np.subtract(counted.x, counted.y)[:2] == pytest.approx(1957.2, abs=0.003)
    assert [death.x[0], death.y[0]] == pytest.approx([2019.8, 62.6], abs=0.003)
    assert figure.layout.annotations[0].text == "&lt;b>A"
