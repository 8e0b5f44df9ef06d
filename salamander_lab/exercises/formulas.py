"""Reads a student's formula or inequality, and compares it with another by value."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from .. import inputs
from ..compiled import Array, Function
from ..errors import ModelError
from ..names import canonical
from ..parsing import MAX_CHARACTERS, tidy

_COMPARISON = re.compile("(<=|>=|=<|=>|<|>|≤|≥)")
Margins = list[sp.Expr]  # a condition holds where all of these are above zero


class Formulas:
    """Formulas in `names`: a list, or name -> the range in which it is tried, by default (0.2, 3).

    `given` maps further names that an answer may use to the formulas that they stand for.
    """

    def __init__(self, names: Sequence[str] | Mapping[str, Any], given: Mapping[str, Any]) -> None:
        self.ranges = {
            n: (names[n] if isinstance(names, Mapping) else None) or (0.2, 3) for n in names
        }
        self.given = given

    def read(self, answer: Any) -> sp.Expr:
        """Text or a sympy expression. What stands before an equals sign is taken for its name."""
        if isinstance(answer, sp.Eq):
            answer = answer.rhs
        if isinstance(answer, list | tuple | sp.MatrixBase) and len(answer) == 1:
            answer = answer[0]  # as it comes from sympy's solve
        if isinstance(answer, str) and answer.count("=") == 1 and not _COMPARISON.search(answer):
            answer = answer.partition("=")[2]
        if isinstance(answer, str) and len(sides := _COMPARISON.split(answer)[::2]) == 2:
            # A threshold, written as "c > formula".
            known = map(canonical, [*self.ranges, *self.given])
            named = {s.strip() for s in sides if s.strip().isidentifier()} - set(known)
            rest = [side for side in sides if side.strip() not in named]
            answer = rest[0] if len(rest) == 1 else answer
        if isinstance(answer, list | tuple | dict | set | sp.MatrixBase | sp.Rel):
            raise ModelError('Give one formula, as text such as "a*b/c" or as a sympy expression.')
        if isinstance(answer, str):
            answer = re.sub(r"(\w+)\((\w+)\)", self._uncalled, tidy(answer[: MAX_CHARACTERS + 1]))
        formula = inputs.expression(answer, [*self.ranges, *self.given], "your answer")
        meanings = {
            sp.Symbol(k): inputs.expression(v, self.ranges, k) for k, v in self.given.items()
        }
        return formula.xreplace(meanings)

    def _uncalled(self, call: re.Match[str]) -> str:
        """mu(P) is mu, if that is one of the `given` names."""
        return f" {call[1]} " if canonical(call[1]) in map(canonical, self.given) else call[0]

    def read_condition(self, answer: Any) -> Margins:
        """An inequality, a chain of them, or several joined by "and". >= is read as >."""
        if isinstance(answer, sp.And | list | tuple):
            return [
                m for part in getattr(answer, "args", answer) for m in self.read_condition(part)
            ]
        if isinstance(answer, sp.Rel) and hasattr(answer, "gts"):
            return [self.read(answer.gts - answer.lts)]
        text = tidy(answer[:MAX_CHARACTERS]) if isinstance(answer, str) else ""
        margins = []
        for part in re.split(r"\band\b|&", text):
            if re.fullmatch(r"\s*\(.*\)\s*", part) and not _COMPARISON.search(
                re.sub(r"\(.*\)", "", part)
            ):
                inner = part.strip()[1:-1]
                sides = _COMPARISON.split(inner)[::2]
                part = inner if all(_balanced(side) for side in sides) else part
            pieces = _COMPARISON.split(part)
            if not 3 <= len(pieces) <= 9:
                raise ModelError('Give an inequality as text, such as "a > b*c".')
            for left, sign, right in zip(pieces[:-1:2], pieces[1::2], pieces[2::2], strict=True):
                margins.append(
                    (self.read(left) - self.read(right)) * (1 if set(sign) & set(">≥") else -1)
                )
        return margins

    def points(self, count: int) -> Array:
        """The same random values every time, a row a name."""
        shares = np.random.default_rng(1).random((len(self.ranges), count))
        rows = [
            low * (high / low) ** share if low > 0 else low + (high - low) * share
            for (low, high), share in zip(self.ranges.values(), shares, strict=True)
        ]
        return np.array(rows)

    def values(self, formulas: Sequence[sp.Expr], points: Array) -> Array:
        inner = sp.symbols(f"x:{len(self.ranges)}")
        renamed = dict(zip(map(sp.Symbol, self.ranges), inner, strict=True))
        return Function(("t", inner, "p"), [f.xreplace(renamed) for f in formulas]).arrays(
            0, points, 0
        )

    def ratio(self, answer: sp.Expr, right: sp.Expr) -> float | None:
        """`answer` over `right`, if that is a constant. It is exactly 1 if they are equal."""
        given, wanted = self.values([answer, right], self.points(60))
        given, wanted = given[np.isfinite(wanted)], wanted[np.isfinite(wanted)]
        # 0.333 may stand for a third.
        tolerance = 2e-3 if answer.has(sp.Float) else 1e-8
        size = np.abs(wanted) + np.median(np.abs(wanted)) + 1e-9 * (not wanted.any())
        with np.errstate(all="ignore"):
            for factor in (1.0, float(np.median(given / wanted))):
                if (
                    np.abs(given - factor * wanted) <= tolerance * abs(factor) * size + 1e-14
                ).all():
                    return factor
        return None

    def agree(self, answer: Margins, right: Margins) -> bool:
        """Whether two conditions hold at the same points, also just beside the second's border."""

        def holds(margins: Margins, points: Array) -> Array:
            return self.values(margins, points).min(0) > 0

        points = self.points(3000)
        truth = holds(right, points)
        count = min(truth.sum(), (~truth).sum(), 40)
        inside, outside = points[:, truth][:, :count], points[:, ~truth][:, :count]
        steps = np.linspace(0, 1, 200)
        across = (inside[..., None] + (outside - inside)[..., None] * steps).reshape(
            len(points), -1
        )
        points = np.hstack([points, across])
        return bool((holds(answer, points) == holds(right, points)).all())


def _balanced(text: str) -> bool:
    return text.count("(") == text.count(")")
