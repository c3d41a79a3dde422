"""Writes each model of a JSON list with PuLP, and reads the MPS file that edgesolve wrote of it."""
import json
import sys

import pulp

folder = sys.argv[1]
for seed, model in json.load(sys.stdin):
    problem = pulp.LpProblem("random", pulp.LpMaximize if model["maximize"] else pulp.LpMinimize)
    x = [
        pulp.LpVariable(v["name"], v.get("lowerBound"), v.get("upperBound"), "Integer" if v["isInteger"] else "Continuous")
        for v in model["variable"]
    ]
    problem += pulp.lpSum(v["objectiveCoefficient"] * x[j] for j, v in enumerate(model["variable"]))
    for row in model["constraint"]:
        terms = pulp.lpSum(a * x[j] for j, a in zip(row["varIndex"], row["coefficient"]))
        if "lowerBound" in row:
            problem += terms >= row["lowerBound"], row["name"] + "_l"
        if "upperBound" in row:
            problem += terms <= row["upperBound"], row["name"]
    problem.writeLP(f"{folder}/{seed}-pulp.lp")
    problem.writeMPS(f"{folder}/{seed}-pulp.mps")
    problem.to_json(f"{folder}/{seed}-pulp.json")
    try:
        pulp.LpProblem.fromMPS(f"{folder}/{seed}-for-pulp.mps")[1].to_json(f"{folder}/{seed}-read.json")
    except FileNotFoundError:
        pass
