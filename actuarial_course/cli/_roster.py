"""The options by which `assign` and `grade` read a roster."""

from typing import Annotated

import typer

IdColumn = Annotated[str | None, typer.Option(metavar="HEADER", help="The roster's column of ids, if it is not found.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The roster's sheet, if its workbook has several.")]
