"""A student's own copy of the lessons."""

from pathlib import Path

import nbformat

from actuarial_course.classroom.editions import edition
from actuarial_course.classroom.lessons import all_lessons
from actuarial_course.files import replace_file


def fill_workspace(folder: Path, student_id: str | None = None) -> list[Path]:
    """Copy into `folder` the lessons that it lacks, and return their paths. What is there already is never touched."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but the workspace must be a folder. Name another.")
    copied = []
    for lesson in all_lessons():
        path = folder / lesson.path.name
        if not (path.exists() or path.is_symlink()):
            notebook = lesson.read() if student_id is None else edition(lesson, student_id)
            copied.append(replace_file(path, nbformat.writes(notebook).encode()))
    return copied
