"""Life tables, select tables, laws of mortality, the library of published tables, and tables from your own files."""

from actuarial_course.mortality.laws import HeligmanPollard, Makeham
from actuarial_course.mortality.library import load_table, search_tables
from actuarial_course.mortality.life_table import LifeTable
from actuarial_course.mortality.reader import read_table
from actuarial_course.mortality.select_table import SelectTable, Table

__all__ = [
    "HeligmanPollard",
    "LifeTable",
    "Makeham",
    "SelectTable",
    "Table",
    "load_table",
    "read_table",
    "search_tables",
]
