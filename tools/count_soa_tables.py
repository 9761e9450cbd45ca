"""Load every SOA file in pymort, check each table against the file's own numbers, and print the counts for the docs.

    python tools/count_soa_tables.py

The numbers are read a second time here, by code that shares nothing with the package, and the files that are laid
out unusually are listed by hand. The run fails if a rate differs, or if a refusal gives no known reason.
"""

import importlib.util
import itertools
import warnings
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from actuarial_course.mortality import SelectTable, load_table

FOLDER = Path(importlib.util.find_spec("pymort").origin).parent / "table_xml"

ROWS_ARE_ATTAINED_AGES = {2360, 2361, 2362, 2363}
ULTIMATE_BY_ISSUE_AGE = {3601, 3602, 3603, 3604}
REASONS = {
    "rates of lapse": "lapse or persistency",
    "premium persistency": "lapse or persistency",
    "claim": "disability or sickness claims",
    "recovery from": "disability or sickness claims",
    "a projection scale": "projection scales",
    "accidental death alone": "accidental death alone",
    "factors to apply": "factors to apply to another table",
    "rates of remarriage": "remarriage",
    "the table is abridged": "abridged ages",
    "not a life table by age": "deaths of the disabled, by months and years since disablement",
    "survivors can only fall": "a misprint makes l rise",
    "no ultimate rates": "select rates with no ultimate rates",
}


def read_parts(number):
    """The description and the values of each part, as {age: value} or {(age, duration or year): value}."""
    for table in ElementTree.parse(FOLDER / f"t{number}.xml").iter("Table"):
        values = {}
        for axis in table.find("Values"):
            for cell in axis.iter("Y"):
                if cell.text and cell.text.strip():
                    label = int(cell.get("t"))
                    values[(int(axis.get("t")), label) if axis.get("t") else label] = float(cell.text)
        yield table.findtext("MetaData/TableDescription"), values


def compare(table, values):
    """Every value must come back to its last digit, as far as the age at which everyone has died."""
    ages = sorted(values)
    survivors = values[ages[0]] >= 1
    if survivors:
        ages = [age for age in ages if values[age] > 0]
    else:
        ages = ages[: next((k + 1 for k, age in enumerate(ages) if values[age] == 1), None)]
    np.testing.assert_equal(table.first_age, ages[0])
    np.testing.assert_array_equal(table.l(ages) if survivors else table.q(ages), [values[age] for age in ages])
    return "l" if survivors else "q"


def compare_select(number, table, parts):
    *select, ultimate = (values for _, values in parts)
    cells = {key if isinstance(key, tuple) else (key, 1): q for values in select for key, q in values.items()}
    first = min(duration for _, duration in cells)
    rows = defaultdict(dict)
    for (age, duration), q in cells.items():
        entry = age - (duration - first) * (number in ROWS_ARE_ATTAINED_AGES)
        rows[entry][entry + duration - first] = q
    issue_ages = [entry for entry in sorted(rows) if entry in rows[entry]]
    np.testing.assert_array_equal(table.issue_ages, issue_ages)
    shift = table.select_period * (number in ULTIMATE_BY_ISSUE_AGE)
    ultimate = {age + shift: q for age, q in ultimate.items()}
    compare(table.ultimate, ultimate)
    for entry in issue_ages:
        later = {age: q for age, q in ultimate.items() if max(rows[entry]) < age <= table.ultimate.last_age}
        compare(table.selected_at(entry), rows[entry] | later)


def outcome(number):
    """What becomes of one file: whether it loads, and as what, or else why not."""
    try:
        table = load_table(number)
    except ValueError as error:
        if "column=" in str(error):
            for description, values in read_parts(number):
                compare(load_table(number, column=description), values)
            return "Loads", "several tables, chosen with `column=`"
        if "year=" in str(error):
            [(_, values)] = read_parts(number)
            for year in sorted({year for _, year in values}):
                compare(load_table(number, year=year), {age: q for (age, y), q in values.items() if y == year})
            return "Loads", "a table for each year, chosen with `year=`"
        reason = str(error).rpartition(" is not a life table: ")[2]
        return "Refused", next(label for words, label in REASONS.items() if words in reason)
    parts = list(read_parts(number))
    if isinstance(table, SelectTable):
        compare_select(number, table, parts)
        return "Loads", "select and ultimate"
    [(_, values)] = parts
    kind = compare(table, values)
    return "Loads", f"aggregate, given as {kind}"


def main():
    files, queried = defaultdict(list), []
    for number in sorted(int(path.stem[1:]) for path in FOLDER.glob("t*.xml")):
        with warnings.catch_warnings(record=True) as queries:
            warnings.simplefilter("always")
            try:
                files[outcome(number)].append(number)
            except Exception as error:
                error.add_note(f"in SOA table {number}")
                raise
        queried += [number] * bool(queries)
    print("| Outcome | Kind | Files | Example |\n|---|---|--:|--:|")
    ordered = sorted(files.items(), key=lambda item: (item[0][0], -len(item[1])))
    for result, group in itertools.groupby(ordered, key=lambda item: item[0][0]):
        kinds = list(group)
        for (_, kind), numbers in kinds:
            print(f"| {result} | {kind} | {len(numbers):,} | {numbers[0]} |")
        print(f"| **{result}** | **in all** | **{sum(len(numbers) for _, numbers in kinds):,}** | |")
    print(f"\nLoaded with a warning of a sudden fall in q: {', '.join(map(str, queried))}.")


if __name__ == "__main__":
    main()
