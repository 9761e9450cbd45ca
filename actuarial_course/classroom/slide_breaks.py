"""Where one slide ends and the next begins: at each heading, and wherever the next cell would not fit."""

import math
import re

from nbformat import NotebookNode

_SLIDE_HEIGHT = 620
_PLOTLY = "application/vnd.plotly.v1+json"


def set_slide_types(notebook: NotebookNode) -> list[str]:
    """Give every cell of an executed notebook its slide type. Returns a warning for each cell too tall for a slide."""
    warnings, used = [], 0.0
    for cell in notebook.cells:
        height = _height(cell)
        heading = re.match(r"#+ ", cell.source) if cell.cell_type == "markdown" else None
        opens = cell.metadata.get("actuarial_course", {}).get("role") in ("statement", "explanation")
        if heading and len(heading[0]) <= 3:
            kind = "slide"
        else:
            kind = "subslide" if heading or opens or used + height > _SLIDE_HEIGHT else "-"
        used = used + height if kind == "-" else height
        cell.metadata["slideshow"] = {"slide_type": kind}
        if height > _SLIDE_HEIGHT:
            warnings.append(f"too tall for a slide ({height:.0f} of {_SLIDE_HEIGHT} px): {cell.source[:60]!r}")
    return warnings


def _height(cell: NotebookNode) -> float:
    """An estimate of the cell's height in pixels on a slide of 1280 × 720."""
    if cell.cell_type == "markdown":
        return _markdown_height(cell.source)
    height = 30.0 + 19 * len(cell.source.splitlines())
    for output in cell.outputs:
        data = output.get("data", {})
        if _PLOTLY in data:
            height += data[_PLOTLY]["layout"].get("height", 360)
        elif "text/markdown" in data:
            height += _markdown_height(data["text/markdown"])
        elif "<tr" in data.get("text/html", ""):
            height += 20 + 30 * data["text/html"].count("<tr")
        elif "image/svg+xml" in data or "<svg" in data.get("text/html", "") or "<img" in data.get("text/html", ""):
            height += 300
        elif "text/html" in data:
            height += 70
        else:
            height += 10 + 19 * len((output.get("text") or data.get("text/plain", "")).splitlines())
    return height


def _markdown_height(source: str) -> float:
    formulas = re.findall(r"\$\$.*?\$\$", source, flags=re.DOTALL)
    height = 15.0 + sum(75 + 45 * formula.count(r"\\") for formula in formulas)
    prose = re.sub(r"\$[^$]*\$", "maths", re.sub(r"\$\$.*?\$\$", "", source, flags=re.DOTALL))
    for block in re.split(r"\n\s*\n", prose.strip()):
        if block.startswith("#"):
            height += 65
        elif block.startswith("|"):
            height += 15 + 36 * block.count("\n")
        else:
            height += 16 + sum(28 * math.ceil(len(item) / 115) for item in re.split(r"\n(?=[-\d]\S* )", block))
    return height
