"""Self-checks and hints. A lesson's exercises are the `EXERCISES` of its module here."""

from .checking import Verdict, check, hint
from .kinds import Choice, Condition, Exercise, Expression, Number, Numbers, Open

__all__ = [
    "Choice",
    "Condition",
    "Exercise",
    "Expression",
    "Number",
    "Numbers",
    "Open",
    "Verdict",
    "check",
    "hint",
]
