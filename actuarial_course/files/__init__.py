"""From files as people save them to clean columns, and back. Knows no actuarial science.

The readers of life tables, censuses and rosters are built on this; lessons do not use it directly.
"""

from actuarial_course.files.grid import Grid, Source, normalise, read_grid
from actuarial_course.files.write import replace_file, write_csv, write_frame, write_xlsx

__all__ = ["Grid", "Source", "normalise", "read_grid", "replace_file", "write_csv", "write_frame", "write_xlsx"]
