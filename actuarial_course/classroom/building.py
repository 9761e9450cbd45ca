"""Building the lessons, for one student and blank or solved, in each of the four formats."""

from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from actuarial_course.classroom.built_notebooks import refuse_to_overwrite, write_built
from actuarial_course.classroom.editions import DEFAULT_STUDENT, METADATA, edition, execute
from actuarial_course.classroom.lessons import Lesson
from actuarial_course.classroom.nbgrader_source import nbgrader_source
from actuarial_course.classroom.slide_breaks import set_slide_types
from actuarial_course.exercises.draws import student_key


def build_lessons(
    lessons: Sequence[Lesson],
    folder: Path,
    *,
    format: str = "ipynb",
    student_id: str = DEFAULT_STUDENT,
    solutions: bool = False,
) -> list[Path]:
    """Write `lessons` into `folder`, and return the main file of each. A refusal comes before anything is written."""
    student_key(student_id)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but --out must be a folder. Name another.")
    lessons = list(dict.fromkeys(lessons))
    if format == "nbgrader":
        source = folder if folder.name == "source" else folder / "source"
        paths = [source / lesson.name / lesson.path.name for lesson in lessons]
        refuse_to_overwrite(paths)
        notebooks = [nbgrader_source(lesson, student_id) for lesson in lessons]
        return list(map(write_built, notebooks, paths))
    if format in ("html", "slides"):
        from actuarial_course.classroom.site import check_folder, write_site

        check_folder(lessons, folder, slides=format == "slides")
        return write_site(_editions(lessons, student_id, solutions), folder, slides=format == "slides")
    paths = [folder / lesson.path.name for lesson in lessons]
    refuse_to_overwrite(paths)
    return list(map(write_built, _editions(lessons, student_id, solutions).values(), paths))


def _editions(lessons: Sequence[Lesson], student_id: str, solutions: bool) -> dict[Lesson, NotebookNode]:
    """Each lesson with the outputs that belong to this student and edition."""
    from nbclient.exceptions import CellExecutionError

    notebooks = {}
    for lesson in tqdm(lessons, desc="Running", unit="lesson", delay=1, leave=False, disable=None):
        if student_id == DEFAULT_STUDENT and not solutions:
            notebook = lesson.read()
        else:
            try:
                notebook = execute(edition(lesson, student_id, solutions=solutions))
            except CellExecutionError as error:
                fault = f"{error.ename}: {error.evalue}"
                raise ValueError(f"{lesson.path} stopped with {fault}. Nothing was written.") from None
        set_slide_types(notebook)
        notebook.metadata[METADATA].update(student_id=student_id, solutions=solutions)
        notebooks[lesson] = notebook
    return notebooks
