"""An exercise's solution as the cell that a student might have written: imports, numbers, working, answer."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from actuarial_course.exercises.exercise import Exercise


def solution_code(exercise: Exercise, given: Mapping[str, Any]) -> str:
    """Code that runs alone and leaves the answer under the exercise's id."""
    source = textwrap.dedent(inspect.getsource(exercise.solve))
    function = ast.parse(source).body[0]
    assert isinstance(function, ast.FunctionDef)
    lines = source.splitlines()
    steps = function.body[1:] if ast.get_docstring(function) else function.body
    first = steps[0].lineno - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    body = lines[first:]
    if exercise.kind == "function":
        working = "\n".join([signature(exercise), *body])
    else:
        last = steps[-1].lineno - 1 - first
        body[last] = body[last].replace("return", f"{exercise.id} =", 1)
        numbers = [f"{name} = {literal(given[name])}" for name in exercise.arguments]
        working = "\n".join([*numbers, "", textwrap.dedent("\n".join(body))]).strip()
    used = {node.id for step in steps for node in ast.walk(step) if isinstance(node, ast.Name)}
    known = exercise.solve.__globals__
    outside = used - set(exercise.solve.__code__.co_varnames) - set(exercise.solve.__code__.co_cellvars)
    imports = {_import(name, known[name]) for name in outside if name in known}
    if "np.array(" in working:
        imports.add("import numpy as np")
    order = sorted(imports, key=lambda line: (not line.startswith("import "), not line.startswith("from "), line))
    return "\n".join([*order, "", working]).strip()


def literal(value: Any) -> str:
    """One of a student's numbers as code."""
    return f"np.array({value})" if isinstance(value, list) else repr(value)


def signature(exercise: Exercise) -> str:
    """The first line of the function that a student is to write."""
    return f"def {exercise.id}({', '.join(exercise.arguments)}):"


def _import(name: str, value: object) -> str:
    """The line that gives a notebook the object which the solution knows as `name`, from its most public place."""
    if isinstance(value, ModuleType):
        return f"import {value.__name__}" + ("" if value.__name__ == name else f" as {name}")
    if isinstance(value, int | float | str | tuple | list | dict):
        return f"{name} = {value!r}"
    parts = getattr(value, "__module__", "").split(".")
    for depth in range(1, len(parts) + 1):
        module = ".".join(parts[:depth])
        if getattr(sys.modules.get(module), name, None) is value:
            return f"from {module} import {name}"
    return f"# {name} is defined beside the exercise"
