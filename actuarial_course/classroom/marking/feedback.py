"""A student's feedback as one HTML file that needs nothing else: its maths is MathML, and it can run no script."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from html import escape
from pathlib import Path
from typing import Any

import jinja2
import mistune
from latex2mathml.converter import convert
from markupsafe import Markup

from actuarial_course.classroom.marking.marks import Answer, Result
from actuarial_course.exercises import Problem

GENERATOR = '<meta name="generator" content="actuarial-course grade">'

_HEADINGS = {
    "right": "✓ Right.",
    "mistake": "✗ A common mistake.",
    "wrong": "✗ Wrong.",
    "invalid": "✗ This answer could not be checked.",
    "unanswered": "○ No answer came out of the run.",
}
_ABOUT_THE_ID = {  # what the student is told; the other flags are for the grader alone
    "no_id": "The notebook did not hold your id, so the numbers that you saw may not be those below.",
    "other_id": "The notebook held an id that is not yours, so the numbers that you saw were not those below.",
    "classmates_id": "The notebook held another student's id, so it earns no marks. Speak to your lecturer.",
}


def feedback_page(results: Sequence[Result]) -> bytes:
    """The page for one student's rows of the gradebook."""
    sections = [
        {
            "result": result,
            "notes": [*(text for flag, text in _ABOUT_THE_ID.items() if flag in result.flags), *_notes(result)],
            "questions": _questions(result),
        }
        for result in sorted(results, key=lambda result: result.status == "duplicate")
    ]
    page = _template().render(owner=results[0].owner, sections=sections, generator=Markup(GENERATOR))
    return page.encode(errors="replace")


@cache
def _template() -> jinja2.Template:
    text = Path(__file__).with_name("feedback.html").read_text(encoding="utf-8")
    return jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined).from_string(text)


def _notes(result: Result) -> list[str]:
    return [note for note in result.notes if not note.startswith("Cell ")]  # failed cells have a list of their own


def _questions(result: Result) -> list[dict[str, Any]]:
    if not (result.paper and result.submission and result.answers) or result.status == "duplicate":
        return []
    cells = result.submission.cells()
    return [
        _question(
            problem, result.answers[problem.exercise.id], result.earned[problem.exercise.id] * result.counts, cells
        )
        for problem in result.paper.problems(result.owner.numbers_id)
    ]


def _question(problem: Problem, answer: Answer, marks: float, cells: list[tuple[int, str]]) -> dict[str, Any]:
    exercise, status = problem.exercise, answer.verdict.status
    defines = re.compile(rf"(?m)^[ \t]*(def +{exercise.id}\b|{exercise.id} *=(?!=))")
    code = [(number, source[:3000]) for number, source in cells if defines.search(source)]
    message = "" if status in ("right", "unanswered") else answer.verdict.message.replace("Try `.hint()`.", "")
    return {
        "title": f"{problem.number}. {exercise.title}",
        "marks": f"{marks:g} / {exercise.marks:g}",
        "status": status,
        "statement": _html(problem.statement.partition("\n")[2]),
        "code": code[-1] if code and status != "unanswered" else None,
        "verdict": _html(f"**{_HEADINGS[status]}** {message}"),
        "given": _shown(answer.given),
        "right": _shown(answer.right) if status != "right" else "",
        "explanation": _html(f"**The idea.** {problem.explanation}")
        if status != "right" and problem.explanation
        else "",
    }


def _shown(value: Any) -> str:
    return "; ".join(f"{number:,.7g}" for number in value) if isinstance(value, list) else value or ""


class _Renderer(mistune.HTMLRenderer):
    def inline_math(self, text: str) -> str:
        return _mathml(text, "inline")

    def block_math(self, text: str) -> str:
        return _mathml(text, "block")


_markdown = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["math", "table"])


def _html(markdown: str) -> Markup:
    """HTML within the Markdown is shown as text."""
    return Markup(_markdown(re.sub(r"(?s)\s*\$\$\s*(.+?)\s*\$\$\s*", r"\n\n$$\n\1\n$$\n\n", markdown)))


@lru_cache(maxsize=1000)
def _mathml(latex: str, display: str) -> str:
    angle = re.sub(r"\\enclose\{actuarial\}\{([^{}]*)\}", r"\\overline{\1}|", latex)
    try:
        return convert(angle, display=display)
    except Exception:  # the converter has no one error for TeX that it does not know
        return f"<code>{escape(latex)}</code>"
