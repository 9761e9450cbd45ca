"""An exercise with one student's numbers: its statement, check, hints and solution."""

import copy
import inspect
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase
from typing import Any

import numpy as np

from actuarial_course.exercises.draws import call_with, digest, draw, student_key
from actuarial_course.exercises.exercise import Exercise, Solution
from actuarial_course.exercises.judging import UNANSWERED, Verdict, judge_numbers, quoted
from actuarial_course.exercises.source import literal, signature, solution_code

_TRIALS = 8


class Text(str):
    """Markdown, which a notebook shows typeset."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


@dataclass(frozen=True, repr=False)
class Problem:
    """An exercise as one student gets it. As the last line of a cell, it shows its statement.

    >>> from actuarial_course.exercises import load_exercises
    >>> load_exercises("00", student_id="demo").discounted.check(...).status
    'unanswered'
    """

    exercise: Exercise
    student_id: str
    number: int = 1

    @property
    def given(self) -> dict[str, Any]:
        """The student's numbers by name, to save typing them. Lists come as NumPy arrays."""
        return _with_arrays(self._given)

    @property
    def statement(self) -> Text:
        """The title and the question, with the student's numbers."""
        parts = [f"### Exercise {self.number}. {self.exercise.title}", self._fill(self.exercise.statement)]
        if self.exercise.kind == "choice":
            parts.append("\n".join(f"- **{letter}.** {option}" for option, letter in self._letters.items()))
        return Text("\n\n".join(parts))

    def check(self, answer: Any) -> Verdict:
        """Say whether `answer` is right and, if it is the result of a known mistake, which."""
        if self.exercise.kind == "choice":
            return self._check_letter(answer)
        if self.exercise.kind == "number":
            return self.judge([answer], [self._given])
        if answer is ...:
            return UNANSWERED
        if not callable(answer):
            return Verdict("invalid", f"Hand over the function itself, without brackets: `.check({self.exercise.id})`.")
        trials, results = self.trials(), []
        for trial in trials:
            try:
                results.append(answer(*_with_arrays(trial).values()))
            except Exception as error:
                fault = quoted(f"{type(error).__name__}: {error}")
                return Verdict("invalid", f"Your function stopped with {fault} on {self._call(trial)}.")
        verdict = self.judge(results, trials)
        if verdict.status == "wrong":
            failing = (t for r, t in zip(results, trials, strict=True) if self.judge([r], [t]).status != "right")
            trial = next(failing, trials[0])
            expected = np.array2string(np.asarray(self._solve(trial)), precision=6, separator=", ", threshold=8)
            return Verdict("wrong", f"{verdict.message} For instance, {self._call(trial)} should give `{expected}`.")
        return verdict

    def hint(self, number: int = 1) -> Text:
        """The first hint; `hint(2)` is the second, and so on."""
        hints = self.exercise.hints
        if number not in range(1, len(hints) + 1):
            return Text(f"This exercise has {len(hints)} hint{'s' * (len(hints) != 1)}. `.solution()` shows it all.")
        more = f" For more, `.hint({number + 1})`." if number < len(hints) else ""
        return Text(f"**Hint {number} of {len(hints)}.** {self._fill(hints[int(number) - 1])}{more}")

    def solution(self) -> Text:
        """The worked solution, with the student's numbers."""
        return Text(f"**Solution.** {self.explanation}\n\n```python\n{self.solved_code}\n```")

    # What follows serves editions and marking; a student needs none of it.

    @property
    def explanation(self) -> str:
        """The reasoning behind the solution, in Markdown."""
        return self._fill(self.exercise.solve.__doc__ or "")

    @property
    def blank_code(self) -> str:
        """The answer cell before the student writes in it."""
        if self.exercise.kind == "function":
            return f"{signature(self.exercise)}\n    return ...  # your code"
        what = 'a letter in quotes, such as "A"' if self.exercise.kind == "choice" else "your answer"
        return f"{self.exercise.id} = ...  # {what}"

    @property
    def solved_code(self) -> str:
        """The answer cell of the solved edition."""
        if self.exercise.kind == "choice":
            return f'{self.exercise.id} = "{self._letters[self.exercise.solve()]}"'
        return solution_code(self.exercise, self._given)

    def trials(self, secret: str = "") -> list[dict[str, Any]]:
        """Arguments to try a function on, in order. With a `secret`, ones that `check` does not use, if any exist."""
        seen = self.trials() if secret else []
        drawn = {}
        for k in range(4 * _TRIALS):
            values = draw(self.exercise.trials, self._key, self.exercise.id, secret, k)
            trial = {name: values[name] for name in self.exercise.arguments}
            if trial not in seen:
                drawn[json.dumps(trial)] = trial
            if len(drawn) == _TRIALS:
                break
        return list(drawn.values()) or seen

    def judge(self, results: Sequence[Any], trials: Sequence[Mapping[str, Any]]) -> Verdict:
        """Judge what a student's function returned for each of `trials`, without needing the function itself."""
        right = [self._solve(trial) for trial in trials]
        return judge_numbers(
            results, right, lambda: self._mistaken(trials, right), self.exercise.tolerance, self.exercise.margin
        )

    def __repr__(self) -> str:
        return str(self.statement)

    def _repr_markdown_(self) -> str:
        return str(self.statement)

    @cached_property
    def _key(self) -> str:
        return student_key(self.student_id)

    @cached_property
    def _given(self) -> dict[str, Any]:
        return draw(self.exercise.given, self._key, self.exercise.id)

    @cached_property
    def _letters(self) -> dict[str, str]:
        """Each option's letter. An option's place comes from its rank in the definition, so rewording it is safe."""
        options = [self.exercise.solve(), *(option() for option in self.exercise.mistakes.values())]
        order = sorted(range(len(options)), key=lambda k: digest(self._key, self.exercise.id, k))
        return {options[k]: letter for k, letter in zip(order, ascii_uppercase, strict=False)}

    @cached_property
    def _results(self) -> dict[tuple[Solution, str], Any]:
        return {}

    def _result(self, function: Solution, values: Mapping[str, Any], **more: Any) -> Any:
        """What the solution or a mistake gives. It is worked out once, however often the student checks."""
        key = function, repr(values)
        if key not in self._results:
            self._results[key] = call_with(function, _with_arrays(values) | copy.deepcopy(more))
        return self._results[key]

    def _solve(self, values: Mapping[str, Any]) -> Any:
        return self._result(self.exercise.solve, values)

    def _mistaken(self, trials: Sequence[Mapping[str, Any]], right: Sequence[Any]) -> dict[str, list[Any]]:
        cases = list(zip(trials, right, strict=True))
        return {
            self._fill(message): [self._result(mistake, t, right=r) for t, r in cases]
            for message, mistake in self.exercise.mistakes.items()
        }

    def _check_letter(self, answer: Any) -> Verdict:
        if answer is ...:
            return UNANSWERED
        letter = answer.strip(" .()").upper() if isinstance(answer, str) else ""
        if letter == self._letters[self.exercise.solve()]:
            return Verdict("right", self.explanation)
        for reply, option in self.exercise.mistakes.items():
            if letter == self._letters[option()]:
                return Verdict("mistake", reply)
        return Verdict("invalid", f'Give one letter from A to {max(self._letters.values())} in quotes, such as `"A"`.')

    def _call(self, trial: Mapping[str, Any]) -> str:
        return f"`{self.exercise.id}({', '.join(map(literal, trial.values()))})`"

    def _fill(self, text: str) -> str:
        def number(match: re.Match[str]) -> str:
            name, style = match[1], match[2] or ""
            if name not in self._given:
                raise ValueError(f"The exercise {self.exercise.id} mentions <<{name}>>: add {name} to its `given`.")
            value = self._given[name]
            return ", ".join(format(v, style) for v in value) if isinstance(value, list) else format(value, style)

        return re.sub(r"<<(\w+)(?::([^<>]*))?>>", number, inspect.cleandoc(text))


def _with_arrays(values: Mapping[str, Any]) -> dict[str, Any]:
    """Fresh copies, so that a function which alters its arguments alters nothing else."""
    return {name: np.array(value) if isinstance(value, list) else value for name, value in values.items()}
