"""Report every slide that overflows a screen of 1280 × 720, in the reveal.js decks and in JupyterLab.

python tools/slides.py                      every lesson; exits with 1 if any slide overflows
python tools/slides.py 04 05 --solutions    the solved editions of two lessons
python tools/slides.py 04 --shots shots/    also save a picture of each slide
python tools/slides.py --estimates          also list the cells whose height slide_breaks.py misjudges
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import nbformat
import typer
from nbformat import NotebookNode
from playwright.sync_api import Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from actuarial_course.classroom.building import build_lessons
from actuarial_course.classroom.lessons import Lesson, find_lessons
from actuarial_course.classroom.site import write_site
from actuarial_course.classroom.slide_breaks import ROOM, cell_height, role_of, slides_of
from tools import browser

Measure = dict[str, Any]

_MEASURE = """async selector => {
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    const cells = [...document.querySelectorAll(selector)];
    const parts = cells.flatMap(cell => [cell, ...cell.querySelectorAll(".cm-scroller, .jp-OutputArea-output")]);
    const count = what => cells.flatMap(cell => [...cell.querySelectorAll(what)]).length;
    return {
        heights: cells.map(cell => cell.offsetHeight - parseFloat(getComputedStyle(cell).paddingBottom)),
        height: cells.reduce((sum, cell) => sum + cell.offsetHeight, 0)
            - parseFloat(getComputedStyle(cells.at(-1)).paddingBottom),
        top: cells[0].getBoundingClientRect().top,
        too_wide: Math.max(...parts.map(part => part.scrollWidth - part.clientWidth)),
        errors: count("mjx-merror, [data-mml-node=merror], [data-mml-node=mtext][fill=red]"),
    };
}"""


def reveal_slides(page: Page, deck: Path) -> Iterator[Measure]:
    """Show each slide of a reveal.js deck, and measure it as it would be without shrinking."""
    page.goto(deck.as_uri())
    page.wait_for_selector("body.ready")
    for number in range(page.evaluate("Reveal.getTotalSlides()")):
        page.evaluate("number => Reveal.slide(number)", number)
        page.wait_for_function("!document.querySelector('section.present .chart:not(:has(.main-svg))')")
        yield page.evaluate(_MEASURE, "section.present .cell")


def start_deck(page: Page, lab: browser.Lab, name: str) -> None:
    """Do as a lecturer does: open a notebook, run it, go back to the top, and press the deck's button."""
    browser.open_notebook(page, lab, name)
    browser.run_all(page)
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
    page.locator(".jp-NotebookPanel-toolbar:visible [data-command='deck:toggle']").click()
    page.wait_for_selector(".jp-Deck .jp-deck-mod-onscreen")
    page.wait_for_timeout(1500)  # the deck closes the side panels a second after it starts


def lab_slides(page: Page, notebook: NotebookNode) -> Iterator[Measure]:
    """Go through a deck started in JupyterLab with the space bar, and measure each slide."""
    shown = "k => jupyterapp.shell.currentWidget.content.widgets[k].hasClass('jp-deck-mod-visible')"
    last = -1
    for cells in slides_of(notebook):
        for _ in range(len(cells) - (last < 0)):
            page.keyboard.press("Space")
        last += len(cells)
        page.wait_for_function(shown, arg=last)
        yield page.evaluate(_MEASURE, ".jp-Deck .jp-deck-mod-visible")


def faults(measure: Measure) -> list[str]:
    """What is wrong with a slide, in words."""
    checks = {
        f"{measure['height'] - ROOM:.0f} px too tall": measure["height"] > ROOM,
        f"{measure['too_wide']} px too wide": measure["too_wide"] > 2,
        "scrolled out of sight": measure["top"] < 0,
        "maths that cannot be typeset": measure["errors"],
    }
    return [fault for fault, found in checks.items() if found]


def _slide_types(notebook: NotebookNode) -> list[str]:
    return [cell.metadata.slideshow.slide_type for cell in notebook.cells]


def main(
    names: Annotated[list[str] | None, typer.Argument(metavar="[LESSON]...")] = None,
    solutions: bool = False,
    lab: Annotated[bool, typer.Option(help="JupyterLab is the slow half.")] = True,
    shots: Path | None = None,
    estimates: bool = False,
) -> None:
    lessons, failures = find_lessons(names), 0

    def report(lesson: Lesson, where: str, measures: Iterator[Measure]) -> int:
        slides, found, filled = slides_of(notebooks[lesson]), 0, 0.0
        for number, (cells, measure) in enumerate(zip(slides, measures, strict=True), start=1):
            place = f"{lesson.name}, {where}, slide {number}"
            filled += measure["height"] / ROOM / len(slides)
            if shots:
                page.screenshot(path=shots / f"{lesson.number}_{where}_{number:02}.png")
            if wrong := faults(measure):
                found += 1
                print(f"{place}: {', '.join(wrong)}: {cells[0].source[:60]!r}")
            for cell, height in zip(cells, measure["heights"], strict=False):
                if estimates and (where == "lab" or not role_of(cell)) and abs(cell_height(cell) - height) > 12:
                    print(f"  {place}: {height:.0f} px, estimated {cell_height(cell):.0f}: {cell.source[:60]!r}")
        print(f"{lesson.name}, {where}: {len(slides)} slides, {filled:.0%} full, {found} at fault", flush=True)
        return found

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, browser.chromium() as page:
        folder = Path(scratch)
        paths = build_lessons(lessons, folder, solutions=solutions)
        notebooks = {lesson: nbformat.read(path, as_version=4) for lesson, path in zip(lessons, paths, strict=True)}
        for lesson, deck in zip(lessons, write_site(notebooks, folder, slides=True), strict=True):
            if not solutions and _slide_types(lesson.read()) != _slide_types(notebooks[lesson]):
                failures += 1
                print(f"{lesson.name}: its slide types are out of date: python tools/lesson.py store {lesson.number}")
            failures += report(lesson, "reveal", reveal_slides(page, deck))
        if lab:
            with browser.jupyter_lab(folder, stock=True) as server:
                for lesson in lessons:
                    start_deck(page, server, lesson.path.name)
                    failures += report(lesson, "lab", lab_slides(page, notebooks[lesson]))
                    browser.command(page, "deck:stop")
                    browser.command(page, "docmanager:save")
                    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    raise typer.Exit(1 if failures else 0)


if __name__ == "__main__":
    typer.run(main)
