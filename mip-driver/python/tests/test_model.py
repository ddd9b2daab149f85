"""Building, changing, reading and writing."""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

from mip_driver import Kind, Model, Options, SolverWarning
from models import knapsack, maximum, with_everything

DENSE = np.array([[1, 0, 2, 0], [0, 0, 0, 0], [3, 4, 0, 5]])


def with_index_types(starts, variables):
    matrix = scipy.sparse.csr_array(DENSE)
    matrix.indptr, matrix.indices = matrix.indptr.astype(starts), matrix.indices.astype(variables)
    return matrix


def strided():
    matrix = scipy.sparse.csr_array(DENSE.astype(float))
    matrix.data, matrix.indices = np.repeat(matrix.data, 2)[::2], np.repeat(matrix.indices, 2)[::2]
    return matrix


def unaligned():
    matrix = scipy.sparse.csr_array(DENSE.astype(float))
    matrix.data = np.frombuffer(b"-" + matrix.data.tobytes(), offset=1)
    return matrix


def repeated_in_a_column():
    data, rows = [3, 0.5, 0.5, 4, 7, -7, 2, 0, 5], [2, 0, 0, 2, 1, 1, 0, 1, 2]
    return scipy.sparse.csc_array((data, rows, [0, 3, 6, 8, 9]), shape=DENSE.shape)


def repeated_and_unsorted():
    data, variables = [2, 0.5, 0.5, 7, -7, 5, 4, 3, 0], [2, 0, 0, 1, 1, 3, 1, 0, 2]
    return scipy.sparse.csr_array((data, variables, [0, 3, 5, 9]), shape=DENSE.shape)


MATRICES = [
    DENSE.tolist(),
    np.asfortranarray(DENSE),
    np.repeat(DENSE, 2, axis=1)[:, ::2],
    DENSE.astype(">f4"),
    DENSE * Fraction(1),
    *(scipy.sparse.coo_array(DENSE).asformat(each) for each in ("coo", "csc", "bsr", "dia", "lil")),
    scipy.sparse.dok_matrix(DENSE),
    with_index_types(np.int64, np.int64),
    with_index_types(np.int32, np.int64),
    with_index_types(np.uint8, np.int16),
    strided(),
    unaligned(),
    repeated_and_unsorted(),
    repeated_in_a_column(),
    scipy.sparse.csc_matrix(DENSE),
]


@pytest.mark.parametrize("names", [None, ["a", "b", "c"]])
@pytest.mark.parametrize("matrix", MATRICES)
def test_every_form_of_a_matrix_gives_the_same_rows(matrix, names):
    model = Model()
    model.add_variables(4)
    assert model.add_rows(matrix, lower=[1, 2, 3], names=names).tolist() == [0, 1, 2]
    assert model.matrix().toarray().tolist() == DENSE.tolist()
    assert model.nonzero_count == 5
    assert model.rows().names == (names or ["r0", "r1", "r2"])
    assert model.rows().lower.tolist() == [1, 2, 3]


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int32, ">i8", float])
def test_kinds_may_be_of_any_numeric_type(dtype):
    model = Model()
    model.add_variables((2, 2), kind=np.array([[1, 0], [1, 1]], dtype).T)
    assert model.variables().kind.tolist() == [1, 1, 0, 1]


def test_a_model_of_many_megabytes_grows_and_keeps_its_entries():
    matrix, model = scipy.sparse.identity(800_000, format="csc"), Model()
    model.add_variables(800_000)
    model.add_rows(matrix)
    model.add_rows(2 * matrix)
    assert (model.matrix() != scipy.sparse.vstack([matrix, 2 * matrix])).nnz == 0


def test_the_given_matrix_is_left_alone():
    matrix, model = repeated_and_unsorted(), Model()
    model.add_variables(4)
    model.add_rows(matrix)
    assert matrix.indices.tolist() == repeated_and_unsorted().indices.tolist()


def test_variables_come_in_the_shape_that_was_asked_for():
    model = Model()
    model.add_variables(1, names=["first"])
    grid = model.add_variables((2, 3), upper=[[1], [1e30]], cost=[4, 5, 6])
    assert grid.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert model.variables().upper[grid].tolist() == [[1] * 3, [math.inf] * 3]
    assert model.variables().cost[grid].tolist() == [[4, 5, 6]] * 2
    assert (model.find_variable("first"), model.find_variable("x4")) == (0, 4)


def test_an_empty_model_has_its_constant_as_optimum():
    model = Model()
    model.objective_constant = 3
    result = model.solve()
    assert (result.status, result.objective, result.values.size) == ("optimal", 3, 0)


CHANGES = [
    lambda model: model.set_variables([0, 3], upper=0),
    lambda model: model.set_variables(range(4), lower=1, cost=[-5, 0, 5, 10]),
    lambda model: model.set_rows([2, 0], upper=[30, 40]),
    lambda model: model.set_coefficient(1, int(model.solve().values.argmax()), 1000),
    lambda model: model.remove_rows([0, 2]),
    lambda model: model.add_row(range(12), upper=3),
]


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_copy_is_solved_as_changed_and_the_original_is_not(change):
    original = knapsack()
    model = original.copy()
    change(model)
    assert model.solve().objective == maximum(model) != maximum(original)
    assert original == knapsack()


def test_indicators_sets_and_semi_variables_are_enforced():
    model = Model(maximize=True)
    x = model.add_variables(3, upper=[4, 5, 6], cost=1)
    model.add_sos(x, kind=1)
    [switch] = model.add_variables(1, kind=Kind.INTEGER, upper=1, cost=-0.5)
    model.add_indicator(model.add_row(x[2], upper=1), switch, when=False)
    batch = model.add_variables(1, kind=Kind.SEMI_CONTINUOUS, lower=3, upper=8, cost=1)
    model.add_row(batch, upper=2)
    assert model.solve().values.tolist() == [0, 0, 6, 1, 0]


def malformed(layout=scipy.sparse.csr_array):
    matrix = layout(np.ones((2, 4)))
    matrix.indices[-1] = -1
    return matrix


NOT_FINITE = [[1, 1, 1, 1], [1, np.inf, 1, 1]]
REFUSALS = [
    (ValueError, "shape", lambda model: model.add_variables(-1)),
    (TypeError, "shape", lambda model: model.add_variables(2.5)),
    (ValueError, "lower.*position 1", lambda model: model.add_variables(2, lower=[0, np.nan])),
    (ValueError, "cost", lambda model: model.add_variables(2, cost=[0, np.inf])),
    (ValueError, "upper.*broadcast", lambda model: model.add_variables(2, upper=[1, 2, 3])),
    (ValueError, "upper", lambda model: model.add_variables(2, upper=10**400)),
    (ValueError, "kind", lambda model: model.add_variables(2, kind=[1, 257])),
    (TypeError, "kind", lambda model: model.add_variables(2, kind="integer")),
    (TypeError, "cost", lambda model: model.add_variables(2, cost=1j)),
    (ValueError, "names", lambda model: model.add_variables(2, names=["one"])),
    (TypeError, "names", lambda model: model.add_variables(2, names="ab")),
    (TypeError, "names.*has 2", lambda model: model.add_variables(2, names=["one", 2])),
    (ValueError, "3 columns", lambda model: model.add_rows(np.ones((2, 3)))),
    (ValueError, "dimensions", lambda model: model.add_rows(np.ones((2, 2, 4)))),
    (ValueError, "r3", lambda model: model.add_rows(NOT_FINITE)),
    (ValueError, "`b: ", lambda model: model.add_rows(NOT_FINITE, names=["a", "b"])),
    (ValueError, "r3", lambda model: model.add_rows(malformed())),
    (ValueError, "`b`", lambda model: model.add_rows(malformed(), names=["a", "b"])),
    (ValueError, "position 7", lambda model: model.add_rows(malformed(scipy.sparse.csc_array))),
    (ValueError, "r3", lambda model: model.add_rows(scipy.sparse.csc_array(NOT_FINITE))),
    (ValueError, "not 257", lambda model: model.add_variables(2, kind=np.array([1, 257]))),
    (ValueError, "not -1", lambda model: model.add_variables(2, kind=np.int8([1, -1]))),
    (IndexError, "4", lambda model: model.add_row([0, 4])),
    (IndexError, "-1", lambda model: model.add_row([-1])),
    (TypeError, "indices", lambda model: model.add_row([True, False, True, True])),
    (ValueError, "not binary", lambda model: model.add_indicator(0, 0)),
    (ValueError, "twice", lambda model: model.add_sos([0, 0], kind=1)),
    (ValueError, "kind", lambda model: model.add_sos([0, 1], kind=3)),
    (ValueError, "not binary", lambda model: model.set_variables([0, 1, 2], upper=5, cost=9)),
    (IndexError, "rows", lambda model: model.set_rows([0, 2], upper=5)),
    (IndexError, "row", lambda model: model.set_coefficient(2**70, 0, 1)),
    (IndexError, "rows", lambda model: model.remove_rows([0, 2])),
    (KeyError, "nobody", lambda model: model.find_row("nobody")),
    (TypeError, "options", lambda model: model.solve({"gap": 0.1})),
    (TypeError, "log", lambda model: model.solve(log=True)),
    (TypeError, "interrupt", lambda model: model.solve(interrupt=True)),
    (ValueError, "start", lambda model: model.solve(start=[1, 2])),
    (ValueError, "start", lambda model: model.solve(start=[1, np.inf, 0, 0])),
    (ValueError, "twice", lambda model: model.solve(start={0: 1, "flow": 2})),
]


@pytest.mark.parametrize(("error", "words", "call"), REFUSALS)
def test_a_bad_argument_is_named_and_changes_nothing(error, words, call):
    model = with_everything()
    with pytest.raises(error, match=words):
        call(model)
    assert model == with_everything()


@pytest.mark.parametrize(
    ("error", "words", "options"),
    [
        (ValueError, "time_limit", {"time_limit": -1}),
        (ValueError, "time_limit", {"time_limit": math.nan}),
        (TypeError, "time_limit", {"time_limit": "soon"}),
        (TypeError, "node_limit", {"node_limit": 1.5}),
        (ValueError, "seed", {"seed": 2**64}),
        (ValueError, "threads", {"threads": 0}),
        (ValueError, "rapid", {"rapid": "on"}),
        (TypeError, "relax", {"relax": "no"}),
        (ValueError, "did you mean `presolve`", {"tuning": {"presolv": False}}),
        (ValueError, "cuts", {"tuning": {"cuts": 0.5}}),
    ],
)
def test_a_bad_option_is_refused_when_it_is_made(error, words, options):
    with pytest.raises(error, match=words):
        Options(**options)


@pytest.mark.parametrize("name", ["model.mps", "model.lp.gz"])
def test_a_written_model_reads_back_with_the_same_optimum(tmp_path, name):
    with_everything().write(tmp_path / name)
    model = Model.read(tmp_path / name)
    assert sorted(model.variables().names) == ["batch", "crews", "flow", "open"]
    assert model.solve().objective == pytest.approx(with_everything().solve().objective)


def test_files_fail_with_the_ordinary_exceptions(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"Errno 2.*absent\.mps"):
        Model.read(tmp_path / "absent.mps")
    with pytest.raises(FileNotFoundError, match="absent"):
        Model().write(tmp_path / "absent" / "model.mps")
    (tmp_path / "bad.lp").write_text("Minimize\n x\nSubject To\n x >= >= 1\nEnd\n")
    with pytest.raises(ValueError, match="line 4"):
        Model.read(tmp_path / "bad.lp")


def test_a_disputed_convention_in_a_file_is_warned_of(tmp_path):
    path = tmp_path / "debt.mps"
    path.write_text("ROWS\n N cost\nCOLUMNS\n debt cost 1\nBOUNDS\n UP bounds debt -6\nENDATA\n")
    with pytest.warns(SolverWarning, match="negative upper bound") as caught:
        Model.read(path)
    assert caught[0].filename == __file__
