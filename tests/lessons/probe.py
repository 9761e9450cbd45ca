"""Runs inside a lesson's kernel, after its last cell: moves every control of every explorer."""

import gc
import itertools
import json

import ipywidgets

from actuarial_course.display import Explorer


def move_every_control():
    """Each control alone at both ends (or at every option), then all at their lowest and all at their highest."""
    explorers = [item for item in gc.get_objects() if type(item) is Explorer]
    for explorer in explorers:
        widgets = explorer.widgets
        start = {name: widget.value for name, widget in widgets.items()}
        ends = {n: w.options if isinstance(w, ipywidgets.Dropdown) else (w.min, w.max) for n, w in widgets.items()}
        for name in widgets:
            charts = {_chart(explorer, start | {name: end}) for end in ends[name]}
            assert len(charts) > 1, f"{name} does not change the chart {explorer.figure.layout.title.text!r}"
        for side in (0, -1):
            _chart(explorer, {name: ends[name][side] for name in widgets})
    print(f"explorers moved: {len(explorers)}")


def _chart(explorer, settings):
    for name, value in settings.items():
        explorer.widgets[name].value = value
        assert explorer.error is None, f"{explorer.error!r} on the way to {settings}"
    figure = explorer.figure
    values = itertools.chain.from_iterable(trace["y"] for trace in figure.data if getattr(trace, "y", None) is not None)
    assert any(value == value and value is not None for value in values), f"an empty chart at {settings}"
    drawn = json.loads(figure.to_json())
    return json.dumps([drawn["data"], drawn["layout"].get("shapes")])
