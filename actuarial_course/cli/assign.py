"""`actuarial-course assign`."""

from pathlib import Path
from typing import Annotated

import typer

from actuarial_course.cli._roster import IdColumn, Sheet


def assign(
    work: Annotated[
        str,
        typer.Argument(
            metavar="LESSON|FILE.py", help="A lesson such as 04, your copy of one, an exam file, or 'example'."
        ),
    ],
    roster: Annotated[Path, typer.Option(metavar="FILE", help="The class list: a CSV file or a workbook.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    id_column: IdColumn = None,
    sheet: Sheet = None,
) -> None:
    """Write a lesson or an exam for each student on a roster, with that student's own numbers."""
    from actuarial_course.classroom.assigning import assign_paper
    from actuarial_course.classroom.lessons import find_lesson_or_copy
    from actuarial_course.classroom.papers import EXAMPLE_EXAM, exam_paper, lesson_paper
    from actuarial_course.classroom.roster import read_roster

    students = read_roster(roster.expanduser(), id_column=id_column, sheet=sheet)
    is_exam = work == "example" or work.lower().endswith(".py")
    paper = exam_paper(Path(work)) if is_exam else lesson_paper(find_lesson_or_copy(work))
    paths = assign_paper(paper, students, out.expanduser())
    typer.echo(f"Wrote {len(paths)} notebook{'s' * (len(paths) != 1)}, such as {paths[0]}")
    lengths = {len(student.id) for student in students}
    if len(lengths) > 1 and all(student.id.isdecimal() and student.id[0] != "0" for student in students):
        typer.echo(f"The ids have from {min(lengths)} to {max(lengths)} digits. Has the roster lost leading zeros?")
    if work == "example":
        typer.echo(f"To write an exam of your own, copy {EXAMPLE_EXAM}")
    elif is_exam:
        typer.echo(f"Keep {work} to yourself, and keep its numbers as they are: `grade --exam {work}` needs it.")
