"""Keeps a displayed view alive until its cell is run again, and no longer."""

import sys
from collections.abc import Iterable
from typing import Any, Protocol


class Closable(Protocol):
    def close(self) -> None: ...


# For each cell: the run that last displayed views, and those views.
_shown: dict[object, tuple[object, list[Closable]]] = {}


def keep(view: Closable) -> None:
    cell, run = _current_cell()
    last_run, views = _shown.get(cell, (run, []))
    _shown[cell] = run, [*(views if last_run == run else []), view]
    # The others are merely let go, not closed: one may have a name, and be shown elsewhere too.
    if last_run != run:
        _forget([old for old in views if not any(old in kept for _, kept in _shown.values())])


def _current_cell() -> tuple[object, object]:
    shell = _shell()
    if shell is None:
        return None, None
    request = getattr(shell, "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    return cell, shell.execution_count if cell else None


def _forget(views: list[Closable]) -> None:
    """Takes `views` out of IPython's `Out`, which would otherwise hold them for ever."""
    if (shell := _shell()) is None:
        return
    history = shell.user_ns.get("_oh", {})
    for number in [n for n, value in history.items() if any(value is view for view in views)]:
        del history[number]
        for namespace in (shell.user_ns, shell.user_ns_hidden):
            namespace.pop(f"_{number}", None)


def _shell() -> Any:
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def close_all(widgets: Iterable[Any]) -> None:
    """ipywidgets holds on to every widget, and to its layout and style, until each is closed."""
    for widget in widgets:
        close_all(getattr(widget, "children", ()))
        for part in (widget.layout, getattr(widget, "style", None), widget):
            if part is not None:
                part.close()
