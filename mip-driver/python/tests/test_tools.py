"""Random models give HiGHS's answer through each modelling tool, and the command is installed."""

import json
import signal
import subprocess
from pathlib import Path

import pytest

from models import endless_search
from random_models.referee import Finding
from tool_calls.judge import rulings
from tool_calls.tools import COMMAND, TOOLS


# Each solve through `asl:` starts a process.
@pytest.mark.parametrize(("tool", "count"), [("pyomo", 24), ("cvxpy", 24), ("asl", 5)])
def test_random_models_give_the_answer_of_highs(tool, count):
    found = list(rulings(TOOLS[tool], count, first_seed=0))
    assert len(found) == count
    assert [each for each in found if each[1].finding is not Finding.AGREED] == []


def test_the_command_solves_a_file_and_names_one_that_is_missing():
    model = Path(__file__).parents[2] / "examples" / "warehouses.lp"
    done = subprocess.run([COMMAND, "solve", model, "--json", "--quiet"], capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")
    failed = subprocess.run([COMMAND, "solve", "missing.lp"], capture_output=True, text=True)
    assert failed.returncode != 0 and "missing.lp" in failed.stderr


def test_ctrl_c_makes_the_command_write_its_best_solution(tmp_path):
    endless_search().write(tmp_path / "model.lp")
    command = [COMMAND, "solve", "model.lp", "--solution", "best.sol", "--time-limit", "60"]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **output) as process:
        next(line for line in process.stdout if "%" in line)
        process.send_signal(signal.SIGINT)
        rest = process.stdout.read()
    assert "interrupted" in rest and "Traceback" not in rest
    assert (tmp_path / "best.sol").read_text()
