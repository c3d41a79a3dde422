"""Builds a model with OR-Tools and has edgesolve solve it.

Usage: pip install ortools; python examples/ortools_client.py [url]
"""

import os
import sys
import urllib.error
import urllib.request

from ortools.linear_solver import linear_solver_pb2, pywraplp

url = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8787"

# This solver only holds the model, and every build of OR-Tools has GLOP.
solver = pywraplp.Solver.CreateSolver("GLOP")
tables = solver.IntVar(0, solver.infinity(), "tables")
chairs = solver.IntVar(0, solver.infinity(), "chairs")
solver.Add(6 * tables + 4 * chairs <= 24, "wood")
solver.Add(tables + 2 * chairs <= 6, "labour")
solver.Maximize(5 * tables + 4 * chairs)

request = linear_solver_pb2.MPModelRequest(
    solver_type=linear_solver_pb2.MPModelRequest.SCIP_MIXED_INTEGER_PROGRAMMING,
    solver_time_limit_seconds=5,
)
solver.ExportModelToProto(request.model)

headers = {"Content-Type": "application/protobuf", "User-Agent": "edgesolve-example"}
if key := os.environ.get("EDGESOLVE_API_KEY"):
    headers["Authorization"] = f"Bearer {key}"
try:
    reply = urllib.request.urlopen(urllib.request.Request(f"{url}/v1/solve", request.SerializeToString(), headers))
except urllib.error.HTTPError as refusal:
    reply = refusal  # A refusal is an MPSolutionResponse too.
response = linear_solver_pb2.MPSolutionResponse.FromString(reply.read())

if not solver.LoadSolutionFromProto(response):
    sys.exit(response.status_str)
print(f"{tables.solution_value():g} tables and {chairs.solution_value():g} chairs earn {response.objective_value:g}")
