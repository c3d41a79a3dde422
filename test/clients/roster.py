# The roster of examples/cookbook/roster.js, as PuLP has it.
from pulp import LpProblem, LpStatus, LpVariable, lpSum, value

wage = {"ana": 9, "ben": 11, "cy": 10, "dee": 13}
need = {"mon": 2, "tue": 2, "wed": 3, "thu": 2, "fri": 3}
off = {"ana": "fri", "ben": "fri", "cy": "mon", "dee": "tue"}

model = LpProblem()
works = LpVariable.dicts("works", (wage, need), cat="Binary")
missed = LpVariable.dicts("missed", wage, lowBound=0)
for d in need:
    model += lpSum(works[p][d] for p in wage) == need[d], f"cover_{d}"
for p in wage:
    model += lpSum(works[p].values()) >= 2, f"least_{p}"
    model += lpSum(works[p].values()) <= 4, f"most_{p}"
    model += works[p][off[p]] <= missed[p], f"wish_{p}"
model += lpSum(wage[p] * lpSum(works[p].values()) + 100 * missed[p] for p in wage)

model.solve()
print({p: {d: value(works[p][d]) for d in need} for p in wage})
print(LpStatus[model.status], value(model.objective))
