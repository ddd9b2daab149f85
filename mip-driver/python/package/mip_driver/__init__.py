"""A branch-and-cut solver for integer programs.

`Model` is stated by algebra on arrays of variables, and has files, starts, callbacks and
explanations. `IncrementalSolver` is a model that starts each solve from where the last one ended.
`milp` stands in for `scipy.optimize.milp`, and the modules `pulp`, `pyomo` and `cvxpy` each have a
solver for that tool. The module `dask` solves on a cluster.
"""

from mip_driver import _native
from mip_driver._algebra import Constraint, Expression, Variable
from mip_driver._callbacks import Point, Progress, Relation, SolverWarning
from mip_driver._explanation import Change, Explanation, Member, Repair
from mip_driver._incremental import IncrementalSolver
from mip_driver._milp import milp
from mip_driver._model import Model
from mip_driver._objectives import Objective
from mip_driver._options import Options
from mip_driver._parts import Kind, Rows, Variables
from mip_driver._result import Basis, BasisStatus, Result, Solution, Statistics, Status

__all__ = [
    "Basis",
    "BasisStatus",
    "Change",
    "Constraint",
    "Explanation",
    "Expression",
    "IncrementalSolver",
    "Kind",
    "Member",
    "Model",
    "Objective",
    "Options",
    "Point",
    "Progress",
    "Relation",
    "Repair",
    "Result",
    "Rows",
    "Solution",
    "SolverWarning",
    "Statistics",
    "Status",
    "Variable",
    "Variables",
    "milp",
]
__version__: str = _native.VERSION

# A pickle names a class by its module, and only this one is kept for good.
for _name in __all__:
    globals()[_name].__module__ = __name__
