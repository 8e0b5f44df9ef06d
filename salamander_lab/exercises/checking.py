"""`check` and `hint`, as a student calls them."""

import importlib
import pkgutil
import re
from collections import Counter
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from .. import inputs
from ..errors import ModelError
from .kinds import Exercise, Open

_LOOKS = {
    "correct": ("Correct.", "#009E73"),
    "wrong": ("Not yet.", "#D55E00"),
    "unreadable": ("That answer could not be read.", "#E69F00"),
    "blank": ("Not answered yet.", "#999999"),
    "open": ("No automatic check.", "#999999"),
    "hint": ("Hint", "#0072B2"),
}
_hints_given: Counter[str] = Counter()


@dataclass(frozen=True, repr=False)
class Verdict:
    """`status` is "correct", "wrong", "unreadable", "blank", "open" or "hint". True if correct."""

    status: str
    message: str

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}".strip()

    def _repr_html_(self) -> str:
        heading, colour = _LOOKS[self.status]
        style = f"border-left:4px solid {colour};background:{colour}18;padding:6px 10px"
        return f'<div style="{style}"><b>{heading}</b> {escape(self.message)}</div>'


def exercises_of(lesson: int) -> dict[str, Exercise]:
    return importlib.import_module(f"{__package__}.lesson_{lesson:02}").EXERCISES


def lessons() -> list[int]:
    """The numbers of the lessons that have exercises."""
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    return sorted(int(name[7:]) for name in names if re.fullmatch(r"lesson_\d\d", name))


def _find(name: object) -> Exercise:
    lesson = str(name).partition(".")[0]
    known = exercises_of(int(lesson)) if lesson in map(str, lessons()) else {}
    # As a number, 2.10 could not be told from 2.1.
    if not isinstance(name, str) or name not in known:
        choices = f" This lesson has {', '.join(known)}." if known else ""
        raise ModelError(
            f'There is no exercise {name!r}. Name one in quotes, as in "2.1".{choices}'
        )
    return known[name]


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, dict | list | tuple | set):
        parts = answer.values() if isinstance(answer, dict) else answer
        return not parts or any(map(_is_blank, parts))
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip(" .…"))


def check(name: str, answer: Any = ...) -> Verdict:
    """Whether `answer` is right for the exercise `name` and, if it can tell, what went wrong."""
    exercise, ask = _find(name), f'For a hint, run sl.hint("{name}").'
    if isinstance(exercise, Open):
        return Verdict(
            "open", f"Write your answer in words, and compare it with a classmate's. {ask}"
        )
    if _is_blank(answer):
        return Verdict("blank", f"Replace ... with {exercise.form}. {ask}")
    try:
        problem = exercise.fault(answer)
    except ModelError as error:
        return Verdict("unreadable", str(error))
    return (
        Verdict("correct", exercise.praise)
        if problem is None
        else Verdict("wrong", f"{problem} {ask}".strip())
    )


def hint(name: str, number: int | None = None) -> Verdict:
    """The next hint for an exercise, or the one of this `number`. Each gives more away."""
    hints = _find(name).hints
    if number is None:
        number = _hints_given[name] % len(hints) + 1
        _hints_given[name] += 1
    number = inputs.whole_number(number, "the hint's number", 1, len(hints))
    more = " (Run this again for the next.)" if number < len(hints) else ""
    return Verdict("hint", f"{number} of {len(hints)}: {hints[number - 1]}{more}")
