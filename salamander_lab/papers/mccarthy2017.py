"""The pond food web: equations (3) to (8) of McCarthy, Wallace, Whiteman and others.

`published` has the values of Table 2. `closer_to_table_3` is our guess at misplaced decimal
points: it comes nearer to the paper's Table 3, and it is not the authors'.
"""

import sympy as sp

from ..model import About, Flow, Model
from .catalogue import catalogue, rate

CITATION = (
    "M. L. McCarthy, D. Wallace, H. H. Whiteman, E. T. Rheingold, A. M. Dunham, O. Prosper, "
    "M. Chen and E. Hu-Wang (2017), Modeling the population dynamics and community impacts of "
    "Ambystoma tigrinum: A case study of phenotype plasticity, Mathematical Biosciences."
)

_DENSITY, _DAILY = "g/m³", "per day"
_TABLE_2 = {
    "c": (14, "capacity for invertebrates", _DENSITY),
    "a_Z": (0.422, "birth rate of Z", _DAILY),
    "b": (0.2, "recruitment of Z from outside", "g/m³ per day"),
    "a_YA": (0.0012, "births to metamorphs", _DAILY),
    "a_YP": (0.0012, "births to paedomorphs", _DAILY),
    **{f"w_{x}": (0.013, f"most that {x} can eat", _DAILY) for x in "BYJAP"},
    **{
        f"h_{x}": (h, f"prey that half satisfies {x}", _DENSITY)
        for x, h in zip("BYJAP", (0.005, 0.1, 0.1, 1, 0.1), strict=True)
    },
    "m_ZB": (0.016, "Z lost by maturing into B", _DAILY),
    "m_ZB_star": (0.0659, "B gained from maturing Z", _DAILY),
    "m_YJ": (0.033, "Y lost by maturing into J", _DAILY),
    "m_YJ_star": (0.185, "J gained from maturing Y", _DAILY),
    "m_JA": (0.0037, "J lost by maturing into A", _DAILY),
    "m_JA_star": (0.0068, "A gained from maturing J", _DAILY),
    "m_JP": (0.0037, "J lost by maturing into P", _DAILY),
    "m_JP_star": (0.0055, "P gained from maturing J", _DAILY),
    "d_B": (0.002965, "death rate of B", _DAILY),
    **{f"d_{x}": (0.00029, f"death rate of {x}", _DAILY) for x in "YJAP"},
    "q_J": (0.5, "share that metamorphoses", "fraction"),
    "e": (1.03, "food on land", _DENSITY),
}

Z, B, Y, J, A, P = sp.symbols("Z B Y J A P")
c, a_Z, b, a_YA, a_YP, q_J, e = sp.symbols("c a_Z b a_YA a_YP q_J e")
m_ZB, m_YJ, m_JA, m_JP = sp.symbols("m_ZB m_YJ m_JA m_JP")
m_ZB_star, m_YJ_star, m_JA_star, m_JP_star = sp.symbols("m_ZB_star m_YJ_star m_JA_star m_JP_star")
w, h, d = ({x: sp.Symbol(f"{letter}_{x}") for x in (B, Y, J, A, P)} for letter in "whd")

# From the prose of section 2: our copy lacks Table 1.
PREY = {B: (Z,), Y: (Z,), J: (Z, B, Y), A: (B, e), P: (B, Y, J)}
H = {x: sum(prey) / (h[x] + sum(prey)) for x, prey in PREY.items()}


def eaten(victim: sp.Symbol) -> sp.Expr:
    """The loss to all predators: equation (2), summed."""
    return victim * sum(w[x] * x / (h[x] + sum(prey)) for x, prey in PREY.items() if victim in prey)


_room = 1 - (Z + B) / c
EQUATIONS = {
    "Z": (a_Z * Z + b) * _room - m_ZB * Z - eaten(Z),
    "B": m_ZB_star * Z * _room - d[B] * B - eaten(B),
    "Y": a_YP * H[P] * P + a_YA * H[A] * A - d[Y] * Y - m_YJ * H[Y] * Y - eaten(Y),
    "J": m_YJ_star * H[Y] * Y - d[J] * J - H[J] * J * (q_J * m_JA + (1 - q_J) * m_JP) - eaten(J),
    "A": q_J * m_JA_star * H[J] * J - d[A] * A,
    "P": (1 - q_J) * m_JP_star * H[J] * J - d[P] * P,
}

ABOUT = {
    "Z": About("small invertebrates", _DENSITY, colour="green"),
    "B": About("large invertebrates", _DENSITY, colour="purple"),
    "Y": About("young of the year", _DENSITY, colour="sky"),
    "J": About("juveniles", _DENSITY, colour="blue"),
    "A": About("metamorphs", _DENSITY, colour="orange"),
    "P": About("paedomorphs", _DENSITY, colour="vermilion"),
    **{
        name: rate(meaning, unit, (value / 20, value * 20), log=True)
        for name, (value, meaning, unit) in _TABLE_2.items()
    },
    "q_J": About(*_TABLE_2["q_J"][1:], range=(0, 1), limits=(0, 1)),
}

_PUBLISHED = {name: row[0] for name, row in _TABLE_2.items()}
PRESETS = {
    "published": _PUBLISHED,
    "closer_to_table_3": _PUBLISHED | {"d_P": 0.002886} | {f"w_{x}": 0.13 for x in "YJAP"},
}


def _build(preset: str) -> Model:
    return Flow(
        EQUATIONS,
        PRESETS[preset],
        bounds={"Z": (0, 300), "B": (0, 300), **dict.fromkeys("YJAP", (0, 1e7))},
        window=dict.fromkeys("ZBYJAP", (0, 15)),
        start={"Z": 14, "B": 2, "Y": 0.1, "J": 0, "A": 0.01, "P": 0.01},  # Figure 4's
        until=3650,
        about=ABOUT,
        time_unit="days",
    )


_lookup = catalogue("mccarthy2017", PRESETS, _build)


def model(preset: str = "published") -> Model:
    """The model with one of `PRESETS`."""
    return _lookup(preset)
