#!/bin/sh
# Usage: sh examples/curl.sh [url]
set -eu
url=${1:-http://127.0.0.1:8787}
cd "$(dirname "$0")"

# Solve a JSON request.
curl -sS --fail-with-body --data-binary @workshop.json "$url/v1/solve"

# Convert it to MPS, and solve the gzipped file as an LP with a time limit.
curl -sS --fail-with-body --data-binary @workshop.json -H 'Accept: text/x-mps' "$url/v1/convert" | gzip |
  curl -sS --fail-with-body --data-binary @- "$url/v1/solve?solver=glop&time_limit=2"

# Ask why a model is infeasible.
curl -sS --fail-with-body --data-binary @roster.lp "$url/v1/explain"
