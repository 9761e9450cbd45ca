"""A state diagram as SVG: states that can be left in a row, final states below, an arrow for each transition."""

import base64
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TypeAlias

import numpy as np

from actuarial_course._checks import Floats

Move: TypeAlias = tuple[str, str]

_INK, _ARROW, _LIVING, _FINAL = "#1f2933", "#52606d", ("#e3f1fa", "#0072b2"), ("#eef0f2", "#7b8794")
_LETTER, _LINE, _MARGIN = 7.8, 17, 14  # pixels


@dataclass(frozen=True, repr=False)
class Diagram:
    """A picture that a notebook shows by itself. `svg` is its source, ready to be saved to a file."""

    svg: str
    description: str

    def __repr__(self) -> str:
        return self.description

    def _repr_html_(self) -> str:
        # JupyterLab hides an SVG output, or an <svg> tag, until the notebook is trusted. It does show an image.
        data = base64.b64encode(self.svg.encode()).decode()
        return f'<img src="data:image/svg+xml;base64,{data}" alt="{escape(self.description)}" style="max-width:100%">'


def draw(states: Sequence[str], labels: Mapping[Move, str]) -> Diagram:
    """The diagram of `states`, with an arrow for each key of `labels`."""
    left = {source for source, _ in labels}
    upper, lower = [s for s in states if s in left], [s for s in states if s not in left]
    if len(upper) + len(lower) == 2 or not upper:
        upper, lower = upper + lower, []
    lines = {state: textwrap.wrap(state, 12) or [""] for state in states}
    half = np.array([
        max(44, _LETTER * max(len(line) for text in lines.values() for line in text) / 2 + 11),
        _LINE * max(map(len, lines.values())) / 2 + 12,
    ])  # fmt: skip
    pitch = 2 * half[0] + (90 if len(upper) <= 4 else 62 if any(labels.values()) else 40)
    drop = 2 * half[1] + 60 + 9 * len(upper)
    centres = {
        state: np.array([(k - (len(row) - 1) / 2) * pitch, y])
        for row, y in ((upper, 0), (lower, drop))
        for k, state in enumerate(row)
    }
    curves = {move: _curve(move, centres, half, pitch, move[::-1] in labels) for move in labels}
    points = np.array(
        [centre + side * half for centre in centres.values() for side in (-1, 1)]
        + [_along(curve, 0.5) - (0, 6) for curve in curves.values()]
    )
    corner = points.min(axis=0) - _MARGIN
    width, height = points.max(axis=0) + _MARGIN - corner
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{_xy(corner)} {width:.0f} {height:.0f}" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="14" text-anchor="middle" fill="{_INK}">',
        '<marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6.5" markerHeight="6.5" orient="auto">'
        f'<path d="M0 1 L10 5 L0 9 z" fill="{_ARROW}"/></marker>',
        _box(corner, np.array([width, height]), "white", "none"),
    ]
    parts += [
        f'<path d="M{_xy(start)} Q{_xy(bend)} {_xy(end)}" fill="none" stroke="{_ARROW}" stroke-width="1.5" '
        'marker-end="url(#head)"/>'
        for start, bend, end in curves.values()
    ]
    for move, label in labels.items():
        if label:
            start, bend, end = curves[move]
            spot = _along(curves[move], 0.5 if start[1] == end[1] else 0.35)
            if start[1] == bend[1] == end[1]:  # beside a level arrow, which is too short to be written over
                spot[1] += 10 if end[0] > start[0] and move[::-1] in labels else -10
            size = np.array([6.4 * len(label) + 2, 14])
            parts += [_box(spot - size / 2, size, "white", "none"), _text(spot, label, 11.5)]
    for state, centre in centres.items():
        parts.append(_box(centre - half, 2 * half, *(_LIVING if state in left else _FINAL)))
        top = (len(lines[state]) - 1) / 2
        parts += [_text(centre - (0, (top - k) * _LINE), line, 14) for k, line in enumerate(lines[state])]
    arrows = "; ".join(f"{source} → {target} {label}".rstrip() for (source, target), label in labels.items())
    return Diagram("".join([*parts, "</svg>"]), f"State diagram: {arrows or ', '.join(states)}")


def _curve(move: Move, centres: Mapping[str, Floats], half: Floats, pitch: float, two_way: bool) -> Floats:
    """The start, control point and end of an arrow: down to the lower row, across to a neighbour, or arched over."""
    source, target = centres[move[0]], centres[move[1]]
    steps = (target[0] - source[0]) / pitch
    way = np.sign(steps)
    if target[1] > source[1]:
        start = source + half * (0, 1)
        end = target - half * (np.tanh(steps / 3), 1) - (0, 2)
    elif abs(steps) < 1.5:
        shift = (0, 7 * way * two_way)
        start, end = source + half * (way, 0) + shift, target - half * (way, 0) + shift - (2 * way, 0)
    else:
        # Longer arches stand higher and land farther out, so that those which share a state do not cross.
        inset = way * (0.9 - 0.3 * min(abs(steps) - 1, 6) + 0.25 * (two_way and way > 0))
        start, end = source + half * (inset, -1), target - half * (inset, 1) - (0, 2)
        start[1] = end[1]
        return np.array([start, (start + end) / 2 - (0, 38 * abs(steps) - 34 * (two_way and way > 0)), end])
    return np.array([start, (start + end) / 2, end])


def _along(curve: Floats, part: float) -> Floats:
    return np.array([(1 - part) ** 2, 2 * part * (1 - part), part**2]) @ curve


def _xy(point: Floats) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"


def _box(corner: Floats, size: Floats, fill: str, stroke: str) -> str:
    place = f'x="{corner[0]:.1f}" y="{corner[1]:.1f}" width="{size[0]:.1f}" height="{size[1]:.1f}"'
    return f'<rect {place} rx="7" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>'


def _text(centre: Floats, words: str, size: float) -> str:
    shown = escape("".join(letter for letter in words if letter.isprintable()))
    return f'<text x="{centre[0]:.1f}" y="{centre[1] + 0.35 * size:.1f}" font-size="{size}">{shown}</text>'
