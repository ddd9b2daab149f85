"""The base of the points that variables and expressions can index."""

from typing import Any, Self

from mip_driver import _algebra
from mip_driver._algebra import Operand
from mip_driver._arrays import Floats
from mip_driver._lineage import Marks
from mip_driver._stored import Stored


class Values(Stored):
    """A value for each variable of a model. The model's marks are no field of the data class."""

    values: Floats
    _marks: Marks = ()

    def __getitem__(self, key: Operand) -> Any:
        """The values of variables or expressions: an array of their shape, or one `float`."""
        return _algebra.values_at(key, self.values, self._marks)

    def _of(self, marks: Marks) -> Self:
        """Notes the marks of the model that the values are for."""
        vars(self)["_marks"] = marks
        return self
