// Each solver's own parameter names, and the settings that they stand for. These tables are the
// allow-list: nothing in them names a file, starts a thread or lifts a cap.
import {
  ABSOLUTE_GAP,
  ALGORITHM,
  all,
  choice,
  count,
  type Dialect,
  DUAL_TOLERANCE,
  flag,
  GAP,
  inert,
  inTextFormat,
  iterations,
  level,
  oneOf,
  PRESOLVE,
  PRIMAL_TOLERANCE,
  real,
  SCALING,
  SEED,
  TIME,
  toggle,
  tolerance,
} from "./rule.ts";

const { dual, primal, barrier } = ALGORITHM;
const presolveFlag = flag(PRESOLVE.on, PRESOLVE.off);
const presolveLevel = level(PRESOLVE.on, PRESOLVE.off);
const symmetry = level({ symmetry: true }, { symmetry: false });

const SCIP: Dialect = {
  "limits/gap": GAP,
  "limits/absgap": ABSOLUTE_GAP,
  "limits/time": TIME,
  "limits/nodes": count("nodeLimit", 0, true),
  "limits/totalnodes": count("nodeLimit", 0, true),
  "limits/stallnodes": count("stallNodeLimit", 0, true),
  "limits/solutions": count("solutionLimit", 1, true),
  "limits/bestsol": count("solutionLimit", 1, true),
  "lp/iterlim": iterations(true),
  "lp/initalgorithm": choice({ s: {}, d: dual, p: primal, b: barrier, c: barrier }),
  "lp/scaling": level(SCALING.on, SCALING.off),
  "numerics/feastol": PRIMAL_TOLERANCE,
  "numerics/dualfeastol": DUAL_TOLERANCE,
  "presolving/maxrounds": presolveLevel,
  "presolving/maxrestarts": level({ restarts: true }, { restarts: false }),
  "misc/usesymmetry": symmetry,
  "randomization/randomseedshift": SEED,
  "randomization/permutationseed": SEED,
  "randomization/lpseed": SEED,
  ...inert(
    "display/verblevel",
    "display/freq",
    "display/lpinfo",
    "parallel/maxnthreads",
    "parallel/minnthreads",
    "lp/threads",
  ),
};

const GLOP: Dialect = {
  max_time_in_seconds: TIME,
  max_number_of_iterations: iterations(true),
  primal_feasibility_tolerance: PRIMAL_TOLERANCE,
  dual_feasibility_tolerance: DUAL_TOLERANCE,
  use_preprocessing: presolveFlag,
  use_dual_simplex: flag(dual, primal),
  use_scaling: flag(SCALING.on, SCALING.off),
  random_seed: SEED,
  ...inert("num_omp_threads", "log_search_progress", "log_to_stdout"),
};

const optimality = all(tolerance("dualTolerance"), tolerance("primalTolerance"));
const PDLP: Dialect = {
  "termination_criteria.time_sec_limit": TIME,
  "termination_criteria.iteration_limit": iterations(),
  "termination_criteria.eps_optimal_absolute": optimality,
  "termination_criteria.eps_optimal_relative": optimality,
  "termination_criteria.simple_optimality_criteria.eps_optimal_absolute": optimality,
  "termination_criteria.simple_optimality_criteria.eps_optimal_relative": optimality,
  "presolve_options.use_glop": presolveFlag,
  l2_norm_rescaling: flag(SCALING.on, SCALING.off),
  ...inert("num_threads", "num_shards", "verbosity_level", "log_interval_seconds"),
};

const BOP: Dialect = {
  max_time_in_seconds: TIME,
  relative_gap_limit: GAP,
  use_symmetry: toggle("symmetry"),
  random_seed: SEED,
  ...inert("number_of_solvers", "log_search_progress"),
};

const SAT: Dialect = {
  max_time_in_seconds: TIME,
  relative_gap_limit: GAP,
  absolute_gap_limit: ABSOLUTE_GAP,
  max_number_of_conflicts: count("nodeLimit"),
  stop_after_first_solution: flag({ solutionLimit: 1 }, {}),
  cp_model_presolve: presolveFlag,
  symmetry_level: symmetry,
  random_seed: SEED,
  ...inert("num_workers", "num_search_workers", "log_search_progress", "log_to_stdout"),
};

const SWITCH = { on: "on", off: "off", choose: "automatic" } as const;
const PRICING = { "-1": "automatic", 0: "dantzig", 1: "devex", 2: "steepest edge" } as const;

const HIGHS: Dialect = {
  time_limit: TIME,
  mip_rel_gap: GAP,
  mip_abs_gap: ABSOLUTE_GAP,
  primal_feasibility_tolerance: tolerance("primalTolerance"),
  dual_feasibility_tolerance: DUAL_TOLERANCE,
  mip_feasibility_tolerance: tolerance("integralityTolerance"),
  ipm_optimality_tolerance: tolerance("barrierTolerance"),
  mip_max_nodes: count("nodeLimit"),
  mip_max_stall_nodes: count("stallNodeLimit"),
  mip_max_leaves: count("leafLimit"),
  simplex_iteration_limit: count("simplexIterationLimit"),
  ipm_iteration_limit: count("barrierIterationLimit"),
  qp_iteration_limit: count("qpIterationLimit"),
  mip_pscost_minreliable: count("reliability"),
  random_seed: SEED,
  mip_max_improving_sols: count("solutionLimit", 1),
  mip_heuristic_effort: real("heuristicEffort", 0, 1),
  presolve: oneOf("presolve", SWITCH),
  solver: oneOf("lpMethod", { choose: "automatic", simplex: "simplex", ipm: "barrier", pdlp: "first order" }),
  run_crossover: oneOf("crossover", SWITCH),
  // Strategies 2 and 3 are the parallel ones.
  simplex_strategy: oneOf("simplexVariant", { 0: "automatic", 1: "dual", 4: "primal" }),
  simplex_scale_strategy: oneOf("scaling", {
    0: "off",
    1: "automatic",
    2: "equilibration",
    3: "forced equilibration",
    4: "largest entry",
  }),
  simplex_dual_edge_weight_strategy: oneOf("dualPricing", PRICING),
  simplex_primal_edge_weight_strategy: oneOf("primalPricing", PRICING),
  mip_detect_symmetry: toggle("symmetry"),
  mip_allow_restart: toggle("restarts"),
  mip_heuristic_run_feasibility_jump: toggle("feasibilityJump"),
  mip_heuristic_run_rins: toggle("rins"),
  mip_heuristic_run_rens: toggle("rens"),
  mip_heuristic_run_root_reduced_cost: toggle("reducedCostHeuristic"),
  mip_heuristic_run_zi_round: toggle("ziRounding"),
  mip_heuristic_run_shifting: toggle("shifting"),
  ...inert("threads", "parallel", "output_flag", "log_to_console", "mip_report_level"),
};

const GUROBI: Dialect = {
  MIPGap: GAP,
  MIPGapAbs: ABSOLUTE_GAP,
  TimeLimit: TIME,
  NodeLimit: count("nodeLimit"),
  IterationLimit: count("simplexIterationLimit"),
  BarIterLimit: count("barrierIterationLimit"),
  SolutionLimit: count("solutionLimit", 1),
  FeasibilityTol: tolerance("primalTolerance"),
  IntFeasTol: tolerance("integralityTolerance"),
  OptimalityTol: DUAL_TOLERANCE,
  Presolve: presolveLevel,
  Method: choice({ "-1": {}, 0: primal, 1: dual, 2: barrier }),
  ScaleFlag: level(SCALING.on, SCALING.off),
  Heuristics: real("heuristicEffort", 0, 1),
  Seed: SEED,
  ...inert("Threads", "OutputFlag", "LogToConsole", "DisplayInterval"),
};

/** CPLEX has two names for each parameter. */
const CPLEX: Dialect = Object.fromEntries(
  (
    [
      ["EPGAP", "MIP_Tolerances_MIPGap", GAP],
      ["EPAGAP", "MIP_Tolerances_AbsMIPGap", ABSOLUTE_GAP],
      ["TILIM", "TimeLimit", TIME],
      ["NODELIM", "MIP_Limits_Nodes", count("nodeLimit")],
      ["ITLIM", "Simplex_Limits_Iterations", count("simplexIterationLimit")],
      ["INTSOLLIM", "MIP_Limits_Solutions", count("solutionLimit", 1)],
      ["EPRHS", "Simplex_Tolerances_Feasibility", tolerance("primalTolerance")],
      ["EPINT", "MIP_Tolerances_Integrality", tolerance("integralityTolerance")],
      ["EPOPT", "Simplex_Tolerances_Optimality", DUAL_TOLERANCE],
      ["PREIND", "Preprocessing_Presolve", presolveFlag],
      ["LPMETHOD", "LPMethod", choice({ 0: {}, 1: primal, 2: dual, 4: barrier })],
      ["RANDOMSEED", "RandomSeed", SEED],
      ["THREADS", "Threads", inert("any").any],
      ["SCRIND", "ScreenOutput", inert("any").any],
    ] as const
  ).flatMap(([old, current, rule]) => [
    [`CPX_PARAM_${old}`, rule],
    [`CPXPARAM_${current}`, rule],
  ]),
);

export const DIALECTS: Record<string, Dialect> = {
  SCIP,
  GLOP: inTextFormat(GLOP),
  PDLP: inTextFormat(PDLP),
  BOP: inTextFormat(BOP),
  SAT: inTextFormat(SAT),
  HIGHS,
  GUROBI,
  CPLEX,
};

/** The fields of `MPSolverCommonParameters`, which come in the query. */
export const COMMON: Dialect = {
  relative_mip_gap: GAP,
  primal_tolerance: PRIMAL_TOLERANCE,
  dual_tolerance: DUAL_TOLERANCE,
  lp_algorithm: choice({ unspecified: {}, ...ALGORITHM, 0: {}, 1: dual, 2: primal, 3: barrier }),
  presolve: presolveFlag,
  scaling: flag(SCALING.on, SCALING.off),
};
