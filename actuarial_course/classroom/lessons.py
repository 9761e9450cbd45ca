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

    @property
    def is_copy(self) -> bool:
        """Whether this is someone's own copy, which may have been edited."""
        return self.path.parent != NOTEBOOKS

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


def find_lesson_or_copy(name: str) -> Lesson:
    """As `find_lesson`, but the path of a notebook gives that very file: a lecturer's own copy of a lesson."""
    path = Path(name).expanduser()
    if path.suffix != ".ipynb" or (path.name == name and not path.exists()):
        return find_lesson(name)
    if not path.is_file():
        raise ValueError(f"There is no file {name}. Name a lesson, such as 04, or the path of your copy of one.")
    original = next((lesson for lesson in all_lessons() if lesson.path.name == path.name), None)
    if original is None:
        raise ValueError(f"{name} must have the file name of the lesson that it is a copy of. Rename it.")
    if path.samefile(original.path):
        return original
    copy = Lesson(path.absolute())
    try:
        copy.read()
    except Exception:  # nbformat raises many kinds
        raise ValueError(f"{name} cannot be read as a notebook. Open it in JupyterLab and save it again.") from None
    return copy


def find_lessons(names: Sequence[str] | None) -> list[Lesson]:
    """The lessons named, or all of them if none is."""
    return [find_lesson(name) for name in names] if names else all_lessons()
