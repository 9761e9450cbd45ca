import numpy as np
import pandas as pd
import pytest

from actuarial_course.display import fan_chart, histogram, waterfall

LABELS = {"title": "Title", "x_label": "x"}


def test_the_fan_is_made_of_percentiles():
    paths = np.outer(np.arange(1001), [1, -1])
    figure = fan_chart([0, 1], paths, y_label="y", examples=2, **LABELS)
    assert [trace.y[0] for trace in figure.data] == pytest.approx([5, 995, 50, 950, 250, 750, 0, 1, 500])
    with pytest.raises(ValueError, match="a column for each of the 3"):
        fan_chart([0, 1, 2], paths, y_label="y", **LABELS)


def test_a_histogram_keeps_every_path_and_takes_one_year_only():
    assert histogram(np.arange(10_000) ** 2, **LABELS).data[0].y.sum() == pytest.approx(1)
    with pytest.raises(ValueError, match="one list"):
        histogram(np.ones((3, 2)), **LABELS)


def test_a_waterfall_takes_a_series_and_shows_no_negative_zero():
    figure = waterfall(pd.Series({"a": 1200.0, "b": -1e-12, "c": -1500}), y_label="y", y_format=",.0f", **LABELS)
    assert figure.data[0].text == ("+1,200", "+0", "−1,500", "−300")
