"""From a slider's move to the new picture on the screen, in a real JupyterLab."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

import lab
import nbformat
import numpy as np
from timing import ms

CELLS = {
    "ours": "import salamander_lab as sl\nsl.explore(sl.papers.mccarthy2016.model(), ['f_0'])",
    "recipe": "import ipywidgets, recipe\n"
    "@ipywidgets.interact(f_0=(0.1, 10.0, 0.01))\n"
    "def show(f_0=5.0):\n    recipe.draw('pond', f_0)\n    recipe.plt.show()",
}
# Moves the slider, and waits until a different image has loaded and a frame has been painted.
MOVE = """async (cell, value) => {
    const image = () => cell.querySelector(".jp-OutputArea img");
    const frame = () => new Promise(requestAnimationFrame);
    const old = image()?.src, start = performance.now();
    cell.querySelector(".noUi-target").noUiSlider.set(value);
    do await frame(); while (!(image()?.complete && image().naturalWidth && image().src !== old));
    await new Promise((resolve) => setTimeout(resolve));
    return (performance.now() - start) / 1000;
}"""


def slider_to_pixels():
    yield "scene", "sl.explore", "recipe", "times faster"
    times = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        lab.server(folder) as address,
        lab.browser() as chromium,
    ):
        shutil.copy(Path(__file__).with_name("recipe.py"), folder)
        for name, code in CELLS.items():
            source = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
            source.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(source, Path(folder) / f"{name}.ipynb")
            notebook = lab.Notebook(chromium, address, f"{name}.ipynb")
            notebook.run_all()
            cell, moves = notebook.cell(0), []
            cell.locator(".jp-OutputArea img[src]").wait_for()
            for value in np.linspace(1, 6, 41):
                notebook.page.wait_for_timeout(150)
                moves.append(cell.evaluate(MOVE, value))
            times[name] = median(moves[1:])
            notebook.close()
    yield "pond", ms(times["ours"]), ms(times["recipe"]), f"{times['recipe'] / times['ours']:.1f}"
