"""A branch-and-cut solver for integer programs.

`milp` stands in for `scipy.optimize.milp`, and `mip_driver.pulp.MipDriver` is a solver for PuLP.
`Model` has the rest: files, changes, starts, callbacks and explanations.
`IncrementalSolver` is a model that starts each solve from where the last one ended.
"""

from mip_driver import _native
from mip_driver._callbacks import Point, Progress, Relation, SolverWarning
from mip_driver._incremental import IncrementalSolver
from mip_driver._milp import milp
from mip_driver._model import Explanation, Member, Model
from mip_driver._options import Options
from mip_driver._parts import Kind, Rows, Variables
from mip_driver._result import Basis, BasisStatus, Result, Solution, Statistics, Status

__all__ = [
    "Basis",
    "BasisStatus",
    "Explanation",
    "IncrementalSolver",
    "Kind",
    "Member",
    "Model",
    "Options",
    "Point",
    "Progress",
    "Relation",
    "Result",
    "Rows",
    "Solution",
    "SolverWarning",
    "Statistics",
    "Status",
    "Variables",
    "milp",
]
__version__: str = _native.VERSION

# A pickle names a class by its module, and only this one is kept for good.
for _name in __all__:
    globals()[_name].__module__ = __name__
