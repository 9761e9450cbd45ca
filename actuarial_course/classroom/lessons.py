"""The lessons that come with the course."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from actuarial_course._bundle import NOTEBOOKS


@dataclass(frozen=True)
class Lesson:
    """A stored notebook, such as 04_commutation.ipynb."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def number(self) -> str:
        return self.name[:2]

    def read(self) -> NotebookNode:
        return nbformat.read(self.path, as_version=4)


def all_lessons() -> list[Lesson]:
    """Every lesson, in order."""
    return [Lesson(path) for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))]


def find_lesson(name: str) -> Lesson:
    """The lesson called "4", "04", "commutation", "04_commutation" or "04_commutation.ipynb"."""
    wanted = Path(name).name.removesuffix(".ipynb").lower().zfill(2)
    for lesson in all_lessons():
        if wanted in (lesson.number, lesson.name, lesson.name[3:]):
            return lesson
    raise ValueError(f"There is no lesson {name!r}. The lessons are: {', '.join(x.name for x in all_lessons())}.")


def find_lessons(names: Sequence[str] | None) -> list[Lesson]:
    """The lessons named, or all of them if none is."""
    return [find_lesson(name) for name in names] if names else all_lessons()
