"""The kinds of exercise. Right and wrong answers are functions, computed only when needed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np
import sympy as sp

from .. import inputs
from ..errors import ModelError
from ..names import canonical
from ..parsing import parse, tidy
from .formulas import Formulas


@dataclass
class Exercise:
    """`answer()` is right. `mistakes` maps a message to the common wrong answer that earns it.

    Each of `hints` gives more away than the last, and `praise` follows "Correct."
    """

    answer: Callable[[], Any]
    _: KW_ONLY
    hints: Sequence[str]
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    praise: str = ""

    @property
    def form(self) -> str:
        """What kind of answer is wanted, in words. A blank asks for it, so it computes nothing."""
        raise NotImplementedError

    def read(self, answer: Any) -> Any:
        raise NotImplementedError

    def same(self, given: Any, wanted: Any) -> bool:
        raise NotImplementedError

    def diagnose(self, given: Any, right: Any) -> str:
        """What can be said of a wrong answer that is none of the `mistakes`."""
        return ""

    @cached_property
    def right(self) -> Any:
        return self.read(self.answer())

    def fault(self, answer: Any) -> str | None:
        """None if `answer` is right, and otherwise what is wrong with it."""
        given = self.read(answer)
        if self.same(given, self.right):
            return None
        known = (
            text for text, wrong in self.mistakes.items() if self.same(given, self.read(wrong()))
        )
        return next(known, "") or self.diagnose(given, self.right)


@dataclass(kw_only=True)
class Open(Exercise):
    """To be answered in words. It has hints, and no check."""

    answer: Callable[[], Any] = str


@dataclass(kw_only=True)
class Number(Exercise):
    """Right within `tolerance`, which is relative, or within `slack`, which is absolute."""

    tolerance: float = 0.01
    slack: float = 1e-12

    @property
    def form(self) -> str:
        return "a number"

    def read(self, answer: Any) -> Any:
        if isinstance(answer, list | tuple | np.ndarray) and np.size(np.array(answer, object)) == 1:
            answer = np.array(answer, object).item()
        if isinstance(answer, str):
            text = tidy(answer[:6000]).rpartition("=")[2].strip()
            if re.search(r"(?<![a-zA-Z])[ijI]\b", text):
                unit = dict.fromkeys(sp.symbols("i j I"), sp.I)
                return complex(parse(text, "ijI", "your answer").xreplace(unit))
            answer = text
        if isinstance(answer, sp.Expr) and answer.free_symbols:
            names = ", ".join(sorted(map(str, answer.free_symbols)))
            raise ModelError(
                f"A number is wanted, and this still contains {names}. Put in the values."
            )
        if isinstance(answer, complex | sp.Expr) and np.isfinite(value := complex(answer)):
            return value if value.imag else value.real
        return inputs.number(answer, "your answer")

    def same(self, given: Any, wanted: Any) -> bool:
        return bool(abs(given - wanted) <= max(self.tolerance * abs(wanted), self.slack))

    def diagnose(self, given: Any, right: Any) -> str:
        if abs(given - right) <= max(min(5 * self.tolerance, 0.25) * abs(right), 3 * self.slack):
            return "That is close. Keep more digits, or read more finely."
        if self.slack > 0.2 * abs(right):  # too near zero for signs and ratios to mean much
            return ""
        if self.same(-given, right):
            return "The size is right. Check the sign."
        if any(self.same(given * 10.0**power, right) for power in (-3, -2, -1, 1, 2, 3)):
            return "The digits are right, but not the power of ten. Check units and percentages."
        if given and self.same(1 / given, right):
            return "That is one over the answer: a ratio is upside down."
        return ""


@dataclass(kw_only=True)
class Numbers(Number):
    """Several numbers: named, if `answer()` is a dictionary, and otherwise `ordered` or not."""

    ordered: bool = True

    @cached_property
    def _names(self) -> list[str]:
        right = self.answer()
        return list(right) if isinstance(right, Mapping) else []

    @property
    def form(self) -> str:
        return "the numbers"

    def read(self, answer: Any) -> Any:
        answer = getattr(answer, "state", answer)
        if isinstance(answer, str):
            answer = _listed(answer[:6000], named=bool(self._names))
        if isinstance(answer, Mapping) and self._names:
            named = inputs.by_name(answer, self._names, "entry", "your answer")
            if missing := [name for name in self._names if name not in named]:
                raise ModelError(f"Give a value for {' and '.join(missing)} too.")
            answer = [named[name] for name in self._names]
        if isinstance(answer, Mapping) and all(isinstance(k, sp.Basic) for k in answer):
            answer = [key for key, count in answer.items() for _ in range(count)]  # from eigenvals
        if not isinstance(answer, list | tuple | set | np.ndarray | sp.MatrixBase):
            raise ModelError(
                "Several numbers are wanted. Give them in square brackets with commas between them."
            )
        return [Number.read(self, item) for item in np.array([*answer], object).ravel()[:100]]

    def same(self, given: Any, wanted: Any) -> bool:
        orders = [given] if self.ordered or len(given) != len(wanted) else permutations(given)
        return len(given) == len(wanted) and any(
            all(Number.same(self, *pair) for pair in zip(order, wanted, strict=True))
            for order in orders
        )

    def diagnose(self, given: Any, right: Any) -> str:
        if len(given) != len(right):
            return f"The answer has {len(right)} numbers, and yours has {len(given)}."
        if not self.ordered:
            count = sum(any(Number.same(self, mine, value) for mine in given) for value in right)
            return f"You have {count} of the {len(right)}." * bool(count)
        names = self._names or [f"number {i + 1}" for i in range(len(right))]
        wrong = [
            name
            for name, *pair in zip(names, given, right, strict=True)
            if not Number.same(self, *pair)
        ]
        return f"Look again at {' and '.join(wrong)}; the rest is right." * (
            len(wrong) < len(right)
        )


def _listed(text: str, named: bool) -> Any:
    """Text such as "[1, 2]", "1 ± 2i" or "x = 1, y = 2", as a list or a dictionary of texts."""
    parts = re.split(r"[,;]|\band\b", re.sub(r"^\s*(?:\[(.*)\]|\(([^()]*)\))\s*$", r"\1\2", text))
    if named and all(part.count("=") == 1 for part in parts):
        return {part.split("=")[0].strip(): part.split("=")[1] for part in parts}
    both = (dict.fromkeys(re.sub(r"±|\+/?-", sign, part) for sign in "+-") for part in parts)
    return [part for pair in both for part in pair]


@dataclass(kw_only=True)
class Expression(Exercise):
    """Any formula with the same values. `names` and `given` are as in `Formulas`."""

    names: Sequence[str] | Mapping[str, Any]
    given: Mapping[str, Any] = field(default_factory=dict)

    @property
    def form(self) -> str:
        return "a formula in quotes"

    @cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.names, self.given)

    def read(self, answer: Any) -> Any:
        return self.formulas.read(answer)

    def same(self, given: Any, wanted: Any) -> bool:
        return self.formulas.ratio(given, wanted) == 1

    def diagnose(self, given: Any, right: Any) -> str:
        if factor := self.formulas.ratio(given, right):
            return (
                "Check the sign." if abs(factor + 1) < 1e-6 else "It is off by a constant factor."
            )
        if given != 0 and self.same(1 / given, right):
            return "That is one over the answer: a ratio is upside down."
        if given.is_number:
            return "The answer is a formula in the symbols, not a number."
        missing = sorted(map(str, sp.cancel(right).free_symbols - given.free_symbols))
        return f"The answer depends on {' and '.join(missing)}, and yours does not." * (
            0 < len(missing) < 3
        )


@dataclass(kw_only=True)
class Condition(Expression):
    """Any inequality that holds for the same values."""

    @property
    def form(self) -> str:
        return "an inequality in quotes"

    def read(self, answer: Any) -> Any:
        return self.formulas.read_condition(answer)

    def same(self, given: Any, wanted: Any) -> bool:
        return self.formulas.agree(given, wanted)

    def diagnose(self, given: Any, right: Any) -> str:
        backward = self.same([-margin for margin in given], right)
        return "The border is right, but the inequality points the wrong way." * backward


@dataclass(kw_only=True)
class Choice(Exercise):
    """One of `options` or, if `answer()` is a list, several in any order. Capitals do not matter.

    `options` may map each to the other spellings that mean it.
    """

    options: Sequence[str] | Mapping[str, Sequence[str]]

    @property
    def form(self) -> str:
        return "your choice from " + ", ".join(f'"{option}"' for option in self.options)

    def read(self, answer: Any) -> Any:
        def key(text: object) -> str:
            return re.sub(r"[\s_\-().'\"]+", "", canonical(str(text))).casefold()

        others = self.options if isinstance(self.options, Mapping) else {}
        spellings = {key(s): o for o in self.options for s in (o, *others.get(o, ()))}
        if isinstance(answer, bool | np.bool_):
            answer = "yes" if answer else "no"
        if not isinstance(answer, list | tuple | set | frozenset):
            answer = (
                [answer] if key(answer) in spellings else re.split(r"[,;+&]|\band\b", str(answer))
            )
        if unknown := [part for part in answer if key(part) not in spellings]:
            raise ModelError(
                f"{str(unknown[0]).strip()[:60]!r} is not a choice here. Give {self.form}."
            )
        return frozenset(spellings[key(part)] for part in answer)

    def same(self, given: Any, wanted: Any) -> bool:
        return bool(given == wanted)

    def diagnose(self, given: Any, right: Any) -> str:
        if given < right:
            return "What you chose belongs, but there is more."
        return "You chose too many." if given > right else ""
