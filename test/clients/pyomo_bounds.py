"""Stops the cbc on the PATH in each way that it can stop, and prints the bounds that Pyomo makes of it."""
import json
import random

import pyomo.environ as pyo


def split(sense, has_slack):
    """Equations with a planted solution, which no solver finds in seconds. The optimum is 1000 in either sense."""
    draw = random.Random(1)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(60), domain=pyo.Binary)
    m.slack = pyo.Var(range(7), bounds=(0, None if has_slack else 0))
    planted = [draw.randint(0, 1) for _ in m.x]
    m.rows = pyo.ConstraintList()
    for s in m.slack.values():
        weights = [draw.randint(0, 99) for _ in m.x]
        m.rows.add(sum(w * m.x[j] for j, w in enumerate(weights)) + s == sum(w * v for w, v in zip(weights, planted)))
    m.miss = pyo.Objective(expr=1000 + int(sense) * sum(m.slack.values()), sense=sense)
    return m


STOPS = {
    "relative gap": (True, {"ratioGap": 0.5}, ["optimal"]),
    "absolute gap": (True, {"allowableGap": 400}, ["optimal"]),
    # The limit includes starting the command, which can take a whole second.
    "time": (True, {"sec": 3}, ["maxTimeLimit"]),
    "time, without a solution": (False, {"sec": 1}, ["intermediateNonInteger"]),
    "the root alone": (True, {"maxNodes": 0}, ["maxEvaluations"]),
    "nodes, without a solution": (False, {"maxNodes": 5}, ["intermediateNonInteger"]),
    "solutions": (True, {"maxSolutions": 1}, ["other"]),
    "iterations": (True, {"maxIterations": 1}, ["intermediateNonInteger"]),
}
results = {}
for sense in (pyo.minimize, pyo.maximize):
    for name, (has_slack, options, wanted) in STOPS.items():
        r = pyo.SolverFactory("cbc").solve(split(sense, has_slack), options=options, load_solutions=False)
        lower, upper = (max(-1e60, min(1e60, bound)) for bound in (r.problem.lower_bound, r.problem.upper_bound))
        ended = str(r.solver.termination_condition)
        results[f"{name}, {sense}"] = {"ended": ended, "wanted": wanted, "lower": lower, "optimum": 1000, "upper": upper}
print(json.dumps(results))
