"""The analysis beside other programs, and at ten times the usual size."""

import subprocess
import tempfile
import tracemalloc
import venv
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from subprocess import PIPE

import numpy as np
from timing import ms, warm

import salamander_lab as sl
from salamander_lab.papers import cushing1991, cushing_li1995, mccarthy2016, mccarthy2017

LOGISTIC = sl.Map({"x": "r*x*(1 - x)"}, {"r": 3}, {"x": (0, 1)}, start=[0.5])


def orbit_diagram(values=1000, steps=700):
    orbits = sl.orbit_diagram(LOGISTIC, "r", (2.5, 4), sweep="restart", values=values, steps=steps)
    return sl.plot(orbits).jpeg()


@contextmanager
def peers(python):
    """Gives a function that has the peer do a task, and returns its time."""
    with tempfile.TemporaryDirectory() as folder:
        if python is None:
            venv.create(folder, with_pip=True)
            python = Path(folder) / "bin/python"
            subprocess.run(
                [python, "-m", "pip", "install", "-q", "xpplab", "pynamical"], check=True
            )
        command = [python, Path(__file__).with_name("peers.py")]
        with subprocess.Popen(command, cwd=folder, stdin=PIPE, stdout=PIPE, text=True) as process:

            def ask(task):
                print(task, file=process.stdin, flush=True)
                return float(process.stdout.readline())

            yield ask


def beside_peers(python):
    """The two take turns, so that a change in the machine's speed hits both."""
    yield "task", "ours", "peer", "ours over the peer's"
    model = cushing_li1995.model()
    diagram = sl.bifurcations(model, "n", (0.5, 2.2))
    equilibria = partial(sl.bifurcations, model, "n", (0.5, 2.3))
    tasks = {
        "Cushing & Li, equilibria (xpplab, as many points)": equilibria,
        "the same (xpplab, a quarter of the points)": equilibria,
        "its cycles up to n = 2.2 (xpplab)": lambda: replace(diagram).cycles,
        "orbit diagram, computed and drawn (pynamical)": orbit_diagram,
    }
    with peers(python) as ask:
        for number, (name, task) in enumerate(tasks.items()):
            turns = [(warm(task, 3), ask(number)) for _ in range(10)]
            ours, theirs = np.median(turns[1:], axis=0)
            yield name, ms(ours), ms(theirs), f"{ours / theirs:.2g}"


def peak(call):
    tracemalloc.start()
    call()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def scaling():
    yield "ten times the", "time grows by", "memory grows by"
    pond, web, cushing = mccarthy2016.model(), mccarthy2017.model(), cushing1991.model("figure_9")
    plane = {"f_0": (1, 5), "mu_2": (0.1, 0.5)}
    for name, task, usual, large in (
        ("time span of a run", lambda n: sl.simulate(pond, until=n), 200, 2000),
        ("time span of a view", lambda n: sl.explore(pond, until=n), 200, 2000),
        ("values of an orbit diagram", orbit_diagram, 1000, 10_000),
        ("steps of an orbit diagram", lambda n: orbit_diagram(steps=n), 700, 7000),
        ("cells of a basin map", lambda n: sl.basins(cushing, size=n), 150, 475),
        ("cells of a regime map", lambda n: sl.regimes(pond, plane, size=n), 240, 759),
        (
            "Sobol samples (sixteen times)",
            lambda n: sl.global_sensitivity(web, "P", samples=n),
            128,
            2048,
        ),
    ):
        calls = [lambda n=n, task=task: task(n) for n in (usual, large)]
        fast, slow = np.median([[warm(call, 1) for call in calls] for _ in range(5)], axis=0)
        small, big = map(peak, calls)
        yield name, f"{slow / fast:.1f}", f"{big / small:.1f}"
