"""Solves the same models through one command that speaks cbc, and prints what PuLP makes of each."""
import json
import random
import sys

import pulp


def workshop(sense=pulp.LpMaximize, cat="Continuous", names=("tables", "chairs", "wood", "labour")):
    p = pulp.LpProblem("workshop", sense)
    x, y, z = (pulp.LpVariable(name, 0, 50, cat) for name in (*names[:2], "stools"))
    p += (5 * x + 4 * y + 0.5 * z + 7) * (1 if sense == pulp.LpMaximize else -1)
    p += 6 * x + 4 * y + 3 * z <= 24.5, names[2]
    p += x + 2 * y + z <= 6.5, names[3]
    p += x + y >= 1, "orders"
    return p


def mixed():
    p = workshop()
    p.variablesDict()["tables"].cat = "Integer"
    return p


def changed(p, change):
    p += change(p.variablesDict())
    return p


def unbounded(cat):
    p = pulp.LpProblem("unbounded", pulp.LpMaximize)
    x, y = pulp.LpVariable("x", 0, None, cat), pulp.LpVariable("y", 0)
    p += x + y
    p += x - y <= 1
    return p


def market_split(has_slack, is_started=False):
    """Without slack nothing finds a solution in seconds, but for the one that it was built from."""
    draw = random.Random(1)
    p = pulp.LpProblem("split")
    x = [pulp.LpVariable(f"x{j}", cat="Binary") for j in range(60)]
    slack = [pulp.LpVariable(f"s{i}", 0, None if has_slack else 0) for i in range(7)]
    planted = [draw.randint(0, 1) for _ in x]
    p += pulp.lpSum(slack)
    for s in slack:
        weights = [draw.randint(0, 99) for _ in x]
        p += pulp.lpDot(weights, x) + s == sum(w * v for w, v in zip(weights, planted))
    for variable, value in zip(x, planted if is_started else []):
        variable.setInitialValue(value)
    return p


ODD = ("2x4:a*b", "end", "bin", "x[1, 2]")
CASES = {
    "maximised LP with a constant": (workshop, {}),
    "minimised LP": (lambda: workshop(pulp.LpMinimize), {}),
    "MIP": (mixed, {"gapRel": 1e-9, "gapAbs": 1e-9, "threads": 1, "presolve": True, "cuts": True, "strong": 5}),
    "relaxation": (mixed, {"mip": False}),
    "odd names": (lambda: workshop(names=ODD), {}),
    "LP file": (mixed, {"use_mps": False}),
    "infeasible": (lambda: changed(workshop(), lambda v: v["tables"] >= 9), {}),
    "integer infeasible": (lambda: changed(mixed(), lambda v: 2 * v["tables"] == 3), {}),
    "unbounded LP": (lambda: unbounded("Continuous"), {}),
    "unbounded MIP": (lambda: unbounded("Integer"), {}),
    "time limit with an incumbent": (lambda: market_split(True), {"timeLimit": 2}),
    "time limit without one": (lambda: market_split(False), {"timeLimit": 1}),
    "warm start": (lambda: market_split(False, True), {"timeLimit": 20, "warmStart": True}),
}

results = {}
for name, (build, options) in CASES.items():
    p = build()
    use_mps = options.pop("use_mps", True)
    p.solve(pulp.COIN_CMD(path=sys.argv[1], msg=False, **options), use_mps=use_mps)
    results[name] = {"status": p.status, "solution": p.sol_status}
    if p.sol_status == pulp.LpSolutionIntegerFeasible:
        results[name]["isValid"] = p.valid(1e-5)
    if p.sol_status == pulp.LpSolutionOptimal:
        numbers = [pulp.value(p.objective)] + [n for v in p.variables() for n in (v.varValue, v.dj)]
        results[name]["numbers"] = numbers + [n for c in p.constraints.values() for n in (c.pi, c.slack)]
    if name == "warm start":
        # Its duals are not unique.
        results[name]["numbers"] = [v.varValue for v in p.variables()]
print(json.dumps(results))
