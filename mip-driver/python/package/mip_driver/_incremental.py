"""A model that remembers its last solve."""

import math
from typing import Any, Self

from numpy.typing import ArrayLike

from mip_driver import _arrays, _native
from mip_driver._model import Chosen, Model
from mip_driver._parts import Kind


class IncrementalSolver(Model):
    """A model that is changed and solved many times, each from where the last solve ended.

    An LP goes on from its last basis. A MIP starts from its last solution and from what branching
    has learned. A copy or a pickle has the model, and starts its first solve afresh.

    Rows and variables never move, so an index stands for the same one for good. A removed one keeps
    its place in counts and results, with zero for its values, and any use of it raises.
    """

    _last_solve: _native.Memory | None = None
    _removed_variables: tuple[int, ...] = ()
    _removed_rows: tuple[int, ...] = ()

    def __init__(self, model: Model | None = None) -> None:
        """Takes a copy of the model, or begins with an empty one."""
        if not isinstance(model, Model | None):
            raise TypeError(f"`model` must be a mip_driver.Model, not {type(model).__name__}")
        source = Model() if model is None else Model.copy(model)
        self._native, self._lineage = source._native, source._lineage
        if isinstance(model, IncrementalSolver):
            self._removed_variables = model._removed_variables
            self._removed_rows = model._removed_rows

    def copy(self) -> Self:
        """An independent copy of the model."""
        twin = super().copy()
        IncrementalSolver.__init__(twin, self)
        return twin

    def add_column(
        self,
        rows: ArrayLike,
        coefficients: ArrayLike = 1.0,
        *,
        kind: Kind | int = Kind.CONTINUOUS,
        lower: float = 0.0,
        upper: float = math.inf,
        cost: float = 0.0,
        name: str = "",
    ) -> int:
        """Adds a variable with these coefficients in these rows, and returns its index."""
        chosen, shape = _arrays.indices("rows", rows, self.row_count)
        column = (
            _arrays.kind("kind", kind),
            _arrays.number("lower", lower),
            _arrays.number("upper", upper),
            _arrays.number("cost", cost, finite=True),
        )
        values = _arrays.numbers("coefficients", coefficients, shape, finite=True)
        return _native.add_column(self._native, name, column, chosen, values)

    def remove_variables(self, variables: Chosen) -> None:
        """Removes these variables, as if they were fixed at zero. No other moves."""
        chosen = self._locate("variables", variables)[0].tolist()
        _native.remove_variables_in_place(self._native, chosen)
        self._removed_variables += tuple(chosen)

    def remove_rows(self, rows: ArrayLike) -> None:
        """Removes the rows of these indices. No other row moves."""
        chosen = _arrays.indices("rows", rows, self.row_count)[0].tolist()
        _native.remove_rows_in_place(self._native, chosen)
        self._removed_rows += tuple(chosen)

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        state["attributes"].pop("_last_solve", None)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        _native.remove_variables_in_place(self._native, list(self._removed_variables))
        _native.remove_rows_in_place(self._native, list(self._removed_rows))

    def _memory(self) -> _native.Memory:
        self._last_solve = self._last_solve or _native.Memory()
        return self._last_solve
