// Each solver's own parameter names, and the engine options that they set. These tables are the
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
  iterations,
  level,
  PRESOLVE,
  PRIMAL_TOLERANCE,
  real,
  SCALING,
  SEED,
  TIME,
  tolerance,
} from "./rule.ts";

const { dual, primal, barrier } = ALGORITHM;
const presolveFlag = flag(PRESOLVE.on, PRESOLVE.off);
const presolveLevel = level(PRESOLVE.on, PRESOLVE.off);
const symmetry = level({ mip_detect_symmetry: true }, { mip_detect_symmetry: false });

const SCIP: Dialect = {
  "limits/gap": GAP,
  "limits/absgap": ABSOLUTE_GAP,
  "limits/time": TIME,
  "limits/nodes": count("mip_max_nodes", 0, true),
  "limits/totalnodes": count("mip_max_nodes", 0, true),
  "limits/stallnodes": count("mip_max_stall_nodes", 0, true),
  "limits/solutions": count("mip_max_improving_sols", 1, true),
  "limits/bestsol": count("mip_max_improving_sols", 1, true),
  "lp/iterlim": iterations(true),
  "lp/initalgorithm": choice({ s: {}, d: dual, p: primal, b: barrier, c: barrier }),
  "lp/scaling": level(SCALING.on, SCALING.off),
  "numerics/feastol": PRIMAL_TOLERANCE,
  "numerics/dualfeastol": DUAL_TOLERANCE,
  "presolving/maxrounds": presolveLevel,
  "presolving/maxrestarts": level({ mip_allow_restart: true }, { mip_allow_restart: false }),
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

const optimality = all(tolerance("dual_feasibility_tolerance"), tolerance("primal_feasibility_tolerance"));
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
  use_symmetry: flag({ mip_detect_symmetry: true }, { mip_detect_symmetry: false }),
  random_seed: SEED,
  ...inert("number_of_solvers", "log_search_progress"),
};

const SAT: Dialect = {
  max_time_in_seconds: TIME,
  relative_gap_limit: GAP,
  absolute_gap_limit: ABSOLUTE_GAP,
  max_number_of_conflicts: count("mip_max_nodes"),
  stop_after_first_solution: flag({ mip_max_improving_sols: 1 }, {}),
  cp_model_presolve: presolveFlag,
  symmetry_level: symmetry,
  random_seed: SEED,
  ...inert("num_workers", "num_search_workers", "log_search_progress", "log_to_stdout"),
};

const named = (option: string, ...values: (string | number)[]) => ({
  [option]: choice(Object.fromEntries(values.map((value) => [value, { [option]: value }]))),
});
const each = (make: (option: string) => Dialect[string], ...options: string[]): Dialect =>
  Object.fromEntries(options.map((option) => [option, make(option)]));

const HIGHS: Dialect = {
  ...each(real, "time_limit", "mip_rel_gap", "mip_abs_gap"),
  ...each(
    tolerance,
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "mip_feasibility_tolerance",
    "ipm_optimality_tolerance",
  ),
  ...each(
    count,
    "mip_max_nodes",
    "mip_max_stall_nodes",
    "mip_max_leaves",
    "simplex_iteration_limit",
    "ipm_iteration_limit",
    "qp_iteration_limit",
    "mip_pscost_minreliable",
    "random_seed",
  ),
  mip_max_improving_sols: count("mip_max_improving_sols", 1),
  mip_heuristic_effort: real("mip_heuristic_effort", 0, 1),
  ...named("presolve", "on", "off", "choose"),
  ...named("solver", "choose", "simplex", "ipm", "pdlp"),
  ...named("run_crossover", "on", "off", "choose"),
  // Strategies 2 and 3 are the parallel ones.
  ...named("simplex_strategy", 0, 1, 4),
  ...named("simplex_scale_strategy", 0, 1, 2, 3, 4),
  ...named("simplex_dual_edge_weight_strategy", -1, 0, 1, 2),
  ...named("simplex_primal_edge_weight_strategy", -1, 0, 1, 2),
  ...each(
    (option) => flag({ [option]: true }, { [option]: false }),
    "mip_detect_symmetry",
    "mip_allow_restart",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_heuristic_run_zi_round",
    "mip_heuristic_run_shifting",
  ),
  ...inert("threads", "parallel", "output_flag", "log_to_console", "mip_report_level"),
};

const GUROBI: Dialect = {
  MIPGap: GAP,
  MIPGapAbs: ABSOLUTE_GAP,
  TimeLimit: TIME,
  NodeLimit: count("mip_max_nodes"),
  IterationLimit: count("simplex_iteration_limit"),
  BarIterLimit: count("ipm_iteration_limit"),
  SolutionLimit: count("mip_max_improving_sols", 1),
  FeasibilityTol: tolerance("primal_feasibility_tolerance"),
  IntFeasTol: tolerance("mip_feasibility_tolerance"),
  OptimalityTol: DUAL_TOLERANCE,
  Presolve: presolveLevel,
  Method: choice({ "-1": {}, 0: primal, 1: dual, 2: barrier }),
  ScaleFlag: level(SCALING.on, SCALING.off),
  Heuristics: real("mip_heuristic_effort", 0, 1),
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
      ["NODELIM", "MIP_Limits_Nodes", count("mip_max_nodes")],
      ["ITLIM", "Simplex_Limits_Iterations", count("simplex_iteration_limit")],
      ["INTSOLLIM", "MIP_Limits_Solutions", count("mip_max_improving_sols", 1)],
      ["EPRHS", "Simplex_Tolerances_Feasibility", tolerance("primal_feasibility_tolerance")],
      ["EPINT", "MIP_Tolerances_Integrality", tolerance("mip_feasibility_tolerance")],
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

export const DIALECTS: Record<string, Dialect> = { SCIP, GLOP, PDLP, BOP, SAT, HIGHS, GUROBI, CPLEX };

/** The fields of `MPSolverCommonParameters`, which come in the query. */
export const COMMON: Dialect = {
  relative_mip_gap: GAP,
  primal_tolerance: PRIMAL_TOLERANCE,
  dual_tolerance: DUAL_TOLERANCE,
  lp_algorithm: choice({ unspecified: {}, ...ALGORITHM, 0: {}, 1: dual, 2: primal, 3: barrier }),
  presolve: presolveFlag,
  scaling: flag(SCALING.on, SCALING.off),
};
