"""Solves one model through Pyomo and through linopy, whichever are installed, with the cbc that is on the PATH."""
import importlib.util
import json

results = {}
if importlib.util.find_spec("pyomo"):
    import pyomo.environ as pyo

    for domain in (pyo.NonNegativeReals, pyo.NonNegativeIntegers):
        m = pyo.ConcreteModel()
        m.x, m.y = pyo.Var(domain=domain, initialize=1), pyo.Var(domain=pyo.NonNegativeReals)
        m.profit = pyo.Objective(expr=5 * m.x + 4 * m.y + 7, sense=pyo.maximize)
        m.wood = pyo.Constraint(expr=6 * m.x + 4 * m.y <= 24.5)
        m.labour = pyo.Constraint(expr=(1, m.x + 2 * m.y, 6.5))
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        r = pyo.SolverFactory("cbc").solve(m, timelimit=20, warmstart=True, options={"ratio": 0})
        numbers = [m.profit(), m.x(), m.y(), m.dual[m.wood], m.dual[m.labour], r.problem.lower_bound]
        results[f"Pyomo {domain}"] = {"status": f"{r.solver.termination_condition} {r.problem.sense}", "numbers": numbers}
    m.more = pyo.Constraint(expr=m.x >= 9)
    results["Pyomo infeasible"] = {"status": str(pyo.SolverFactory("cbc").solve(m, load_solutions=False).solver.termination_condition)}
    from pyomo.contrib.appsi.solvers import Cbc

    if Cbc().available():
        m.more.deactivate()
        r = Cbc().solve(m)
        results["Pyomo appsi"] = {"status": str(r.termination_condition), "numbers": [r.best_feasible_objective, m.x()]}
if importlib.util.find_spec("linopy") and importlib.util.find_spec("highspy"):
    import linopy

    m = linopy.Model()
    x, y = m.add_variables(0, name="x"), m.add_variables(0, name="y")
    wood = m.add_constraints(6 * x + 4 * y <= 24.5)
    m.add_constraints(x + 2 * y <= 6.5)
    m.add_objective(5 * x + 4 * y, sense="max")
    status = m.solve("cbc", sec=20)
    results["linopy"] = {"status": str(status), "numbers": [m.objective.value, float(x.solution), float(wood.dual)]}
print(json.dumps(results))
