import numpy as np
import pytest

from actuarial_course.display import Choice, Slider, explore, line_chart
from actuarial_course.display.style import mime_bundle


def chart(y):
    return line_chart([0, 1], {"y": y}, title="T", x_label="X", y_label="Y")


def test_an_explorer_ignores_what_later_cells_assign():
    notebook = {"chart": chart, "scale": 1}
    exec("def height(x): return scale * x\ndef draw(x): return chart([0, height(x)])", notebook)
    explorer = explore(notebook["draw"], x=Slider("x", 1, 5, value=1))
    notebook["scale"] = 100
    explorer.widgets["x"].value = 3
    assert explorer.figure.data[0].y[1] == 3


def test_a_failed_redraw_replaces_the_chart_with_the_reason_as_text():
    def draw(kind):
        if kind == "bad":
            raise ValueError("<b> is no good")
        return chart(1)

    explorer = explore(draw, kind=Choice("Kind", ["good", "bad"]))
    explorer.widgets["kind"].value = "bad"
    assert not explorer.figure.data and "&lt;b&gt; is no good" in explorer.figure.layout.annotations[0].text
    explorer.widgets["kind"].value = "good"
    assert explorer.error is None and explorer.figure.data


def test_a_charts_summary_shows_its_data_but_not_rounding_noise():
    assert mime_bundle(chart([1e-17, 2 / 3]))["text/plain"].endswith("y from 0 to 0.66667, mean 0.33333")
    assert mime_bundle(chart([np.nan, -1e-13]))["text/plain"].endswith("y from 0 to 0, mean 0")


def test_refusals():
    with pytest.raises(ValueError, match="'y' has 3 values, but x has 2"):
        chart([1, 2, 3])
    with pytest.raises(ValueError, match="starts at 9"):
        Slider("x", 1, 5, value=9)
    with pytest.raises(ValueError, match="Slider or a Choice"):
        explore(chart, y=(1, 5))
    with pytest.raises(ValueError, match="gave NoneType"):
        explore(lambda y: None, y=Slider("y", 1, 5, value=1))


def test_an_explorers_chart_leaves_room_for_its_legend_unless_given_a_margin():
    labels = {"title": "t", "x_label": "x", "y_label": "y"}
    short, long = (line_chart([0, 1], {"a": 1, name: 2}, **labels) for name in ("b", "A much longer name"))

    def margin(figure):
        return mime_bundle(figure)["application/vnd.plotly.v1+json"]["layout"]["margin"]["r"]

    assert margin(long) > margin(short) + 100
    assert margin(long.update_layout(margin_r=5)) == 5
