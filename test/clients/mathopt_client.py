"""Solves the same models with MathOpt's remote client, at the URL and with the key given, and with its local solvers."""
import json
import sys

from ortools.math_opt.python import mathopt
from ortools.math_opt.python.ipc import remote_http_solve


def workshop(is_integer=False, least=0):
    model = mathopt.Model()
    x, y = (model.add_variable(lb=0, is_integer=is_integer, name=name) for name in ("tables", "chairs"))
    model.add_linear_constraint(6 * x + 4 * y <= 24)
    model.add_linear_constraint(x + 2 * y <= 6)
    model.add_linear_constraint(x + y >= least)
    model.maximize(5 * x + 4 * y + 7)
    return model


def summary(model, result):
    numbers = []
    if result.termination.reason == mathopt.TerminationReason.OPTIMAL:
        numbers = [result.objective_value()] + [result.variable_values(v) for v in model.variables()]
    return {"status": result.termination.reason.name, "numbers": numbers}


CASES = {
    "empty": (mathopt.Model(), mathopt.SolverType.GLOP),
    "LP": (workshop(), mathopt.SolverType.GLOP),
    "MIP": (workshop(True), mathopt.SolverType.GSCIP),
    "infeasible": (workshop(True, 9), mathopt.SolverType.GSCIP),
}
endpoint = sys.argv[1] + "/v1/mathopt:solveMathOptModel"
results = {"remote": {}, "local": {}}
for name, (model, solver) in CASES.items():
    remote, _ = remote_http_solve.remote_http_solve(model, solver, endpoint=endpoint, api_key=sys.argv[2])
    results["remote"][name] = summary(model, remote)
    results["local"][name] = summary(model, mathopt.solve(model, solver))
print(json.dumps(results))
