"""Redraws in the kernel."""

from statistics import median

import lessons
import matplotlib
import numpy as np
import recipe
from timing import ms, seconds, warm

import salamander_lab as sl

matplotlib.use("agg")


def phase_planes():
    yield "scene", "sl.explore", "recipe", "times faster"
    equations = {"x": "x*(1 - x/K) - x*y/(1 + x/2)", "y": "x*y/(2 + x) - 0.3y"}
    prey = sl.Flow(equations, {"K": 4}, {"x": (0, 8), "y": (0, 4)}, start=[2, 1], until=200)
    # Each sweep crosses a Hopf point, so it has stable pictures and cycling ones.
    for scene, model, name, span in (
        ("pond", sl.papers.mccarthy2016.model(), "f_0", (1, 6)),
        ("predator and prey", prey, "K", (2, 7)),
    ):
        view = sl.explore(model)
        slider = view.sliders[name]
        recipe.redraw(scene, span[0])
        mine, usual = [], []
        for drag in np.linspace(*span, 60).reshape(10, 6).T:  # in turns, ten moves each
            mine += [seconds(setattr, slider, "value", value) for value in drag]
            usual += [seconds(recipe.redraw, scene, value) for value in drag]
        assert view.failure is None
        ours, theirs = median(mine), median(usual)
        yield scene, ms(ours), ms(theirs), f"{theirs / ours:.1f}"


def every_view():
    """A slider's time is the median over nine places along its whole track."""
    yield "lesson", "view", "slowest slider", "its redraw", "as a share of the recipe's"
    for name in lessons.SOURCES:
        views, peer = lessons.run(name).views, warm(lambda: recipe.redraw("pond", 5), 5)
        for number, view in enumerate(views, 1):
            times = {}
            for key, widget in (view.sliders | view.controls).items():
                if hasattr(widget, "min"):
                    values = [lessons.value_at(widget, s) for s in np.linspace(0.04, 0.97, 9)]
                    times[key] = median(seconds(setattr, widget, "value", v) for v in values)
                    view.reset()
            if times:
                slowest = max(times, key=times.get)
                yield (
                    name[:2],
                    number,
                    slowest,
                    ms(times[slowest]),
                    f"{times[slowest] / peer:.2f}",
                )
