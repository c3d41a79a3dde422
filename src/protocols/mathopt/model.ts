// From MathOpt's `ModelProto` to the core's model.

import type {
  LinearExpressionProto,
  ModelProto,
  ObjectiveProto,
  SecondOrderConeConstraintProto,
  SosConstraintProto,
  SparseDoubleMatrixProto,
} from "../../gen/ortools/service/v1/mathopt/mathopt_pb.ts";
import { Draft, type Limits } from "../../model/draft.ts";
import { type General, sizeOfGeneral } from "../../model/general.ts";
import { type Model, type Objective, type Places, withObjective } from "../../model/model.ts";
import { asDense, type Products } from "../../model/problem.ts";
import { invalidModel } from "../../model/refusal.ts";
import { INFINITE, validateModel } from "../../model/validate.ts";
import { quote } from "../../model/wording.ts";
import { Ids, requireFinite, requireLength } from "./ids.ts";
import type { Id, Plain } from "./request.ts";

export interface RankedObjective extends Objective {
  /** Unset for the primary one. */
  id: string | undefined;
  priority: Id;
}

export interface Translated {
  /** With the primary objective. After the caller's variables and rows come those that stand for expressions in cones and SOS. */
  model: Model;
  variables: Ids;
  constraints: Ids;
  /** In the order in which they are solved. */
  objectives: RankedObjective[];
}

const named = (what: string, id: Id | string, name: string | undefined) =>
  `${what} ${id}${name ? ` ${quote(name)}` : ""}`;

function requireSides(what: () => string, lower: number, upper: number, isFault = false): void {
  if (isFault || !(lower < INFINITE && upper > -INFINITE))
    throw invalidModel(
      `${what()} has the bounds ${lower} and ${upper}. Give numbers with the lower one first, and "-Infinity" or "Infinity" for none.`,
    );
}

/** Crossed bounds are a fault of the model in MathOpt, not a kind of infeasibility. */
const requireBounds = (what: () => string, lower: number, upper: number) =>
  requireSides(what, lower, upper, lower > upper);

function boundedIds(path: string, what: string, list: NonNullable<Plain<ModelProto>["linearConstraints"]>): Ids {
  const { ids, lowerBounds, upperBounds, names } = list;
  requireLength(`${path}.lowerBounds`, lowerBounds, ids.length);
  requireLength(`${path}.upperBounds`, upperBounds, ids.length);
  if (names.length > 0) requireLength(`${path}.names`, names, ids.length);
  for (const [k, id] of ids.entries()) requireBounds(() => named(what, id, names[k]), lowerBounds[k], upperBounds[k]);
  return new Ids(`${path}.ids`, ids);
}

/** MathOpt's client leaves an empty model out. */
const EMPTY: Plain<ModelProto> = {
  name: "",
  variables: undefined,
  objective: undefined,
  linearConstraints: undefined,
  linearConstraintMatrix: undefined,
  auxiliaryObjectives: {},
  quadraticConstraints: {},
  secondOrderConeConstraints: {},
  sos1Constraints: {},
  sos2Constraints: {},
  indicatorConstraints: {},
};

export function translateModel(proto: Plain<ModelProto> = EMPTY, limits: Limits): Translated {
  const none = { ids: [], lowerBounds: [], upperBounds: [], integers: [], names: [] };
  const { variables: columns = none, linearConstraints: rows = none } = proto;
  const variables = boundedIds("model.variables", "The variable", columns);
  const constraints = boundedIds("model.linearConstraints", "The linear constraint", rows);
  requireLength("model.variables.integers", columns.integers, columns.ids.length);
  const draft = new Draft(limits);
  const general: General[] = [];

  const generalPaths: string[] = [];
  const places: Places = {
    variable: (j) =>
      j < columns.ids.length ? named("variable", columns.ids[j], columns.names[j]) : draft.variableName[j],
    row: (i) =>
      i < rows.ids.length
        ? named("linear constraint", rows.ids[i], rows.names[i])
        : (draft.rowName[i] ?? "an objective that is held"),
    general: (g) => generalPaths[g],
    quadraticObjective: "The objective's quadraticCoefficients",
  };

  function addGeneral(path: string, one: General): void {
    draft.countExtra(sizeOfGeneral(one));
    generalPaths.push(one.name ? `${path} ${quote(one.name)}` : path);
    general.push(one);
  }

  function productsOf(path: string, given: Plain<SparseDoubleMatrixProto> | undefined): Products | undefined {
    const products = variables.matrix(path, given, variables);
    draft.countExtra(3 * products.first.length);
    if (products.first.some((row, k) => row > products.second[k]))
      throw invalidModel(`${path} has an entry below the diagonal. Give each product once, with the lower id first.`);
    return products.coefficient.some(Boolean) ? products : undefined;
  }

  function expressionOf(
    path: string,
    { ids = [], coefficients = [], offset = 0 }: Partial<Plain<LinearExpressionProto>> = {},
  ) {
    requireFinite(`${path}.offset`, [offset]);
    return { ...variables.vector(path, { ids, values: coefficients }), offset };
  }

  /** A new variable, and a row that defines it. */
  function variableFor(
    { index, value, offset }: ReturnType<typeof expressionOf>,
    name: string,
    lower = -Infinity,
  ): number {
    const own = draft.addVariable(lower, Infinity, 0, false, name);
    for (const j of [...index, own]) draft.index.push(j);
    for (const coefficient of [...value, -1]) draft.value.push(coefficient);
    draft.endRow(0 - offset, 0 - offset, name);
    return own;
  }

  /** ‖u‖ ≤ t  is  Σ u² − t² ≤ 0  with t ≥ 0. */
  function addCone(path: string, { argumentsToNorm, upperBound, name }: Plain<SecondOrderConeConstraintProto>): void {
    const members = argumentsToNorm.map((given, k) =>
      variableFor(expressionOf(`${path}.argumentsToNorm[${k}]`, given), `argument ${k} of ${name || path}`),
    );
    const t = variableFor(expressionOf(`${path}.upperBound`, upperBound), `the upper bound of ${name || path}`, 0);
    const products = { first: [...members, t], second: [...members, t], coefficient: [...members.map(() => 1), -1] };
    addGeneral(path, { name, kind: "quadratic", row: { index: [], value: [], lower: -Infinity, upper: 0 }, products });
  }

  /** An expression that is more than a multiple of one variable gets a variable of its own, and a row that defines it. */
  function addSos(
    path: string,
    kind: "sos1" | "sos2",
    { expressions, weights, name }: Plain<SosConstraintProto>,
  ): void {
    if (weights.length > 0) requireLength(`${path}.weights`, weights, expressions.length);
    requireFinite(`${path}.weights`, weights);
    if (new Set(weights).size < weights.length)
      throw invalidModel(`${path}.weights has a value twice; they must differ.`);
    const seen = new Set<number>();
    const members = expressions.map((given, k) => {
      const expression = expressionOf(`${path}.expressions[${k}]`, given);
      const { index, value, offset } = expression;
      if (index.length === 1 && Math.abs(value[0]) === 1 && offset === 0 && !seen.has(index[0]))
        return seen.add(index[0]) && index[0];
      return variableFor(expression, `expression ${k} of ${name || path}`);
    });
    const order = [...members.keys()].sort((a, b) => (weights[a] ?? a) - (weights[b] ?? b));
    addGeneral(path, { name, kind, members: order.map((k) => members[k]), weights: [] });
  }

  for (const j of columns.ids.keys())
    draft.addVariable(columns.lowerBounds[j], columns.upperBounds[j], 0, columns.integers[j], columns.names[j] ?? "");
  const matrix = constraints.matrix("model.linearConstraintMatrix", proto.linearConstraintMatrix, variables);
  for (let i = 0, k = 0; i < rows.ids.length; i++) {
    for (; matrix.first[k] === i; k++) {
      draft.index.push(matrix.second[k]);
      draft.value.push(matrix.coefficient[k]);
    }
    draft.endRow(rows.lowerBounds[i], rows.upperBounds[i], rows.names[i] ?? "");
  }
  for (const [id, { name, linearTerms, quadraticTerms, lowerBound: lower, upperBound: upper }] of Object.entries(
    proto.quadraticConstraints,
  )) {
    const path = `model.quadraticConstraints.${id}`;
    requireBounds(() => named("The quadratic constraint", id, name), lower, upper);
    const products = productsOf(`${path}.quadraticTerms`, quadraticTerms) ?? { first: [], second: [], coefficient: [] };
    addGeneral(path, {
      name,
      kind: "quadratic",
      row: { ...variables.vector(`${path}.linearTerms`, linearTerms), lower, upper },
      products,
    });
  }
  for (const [id, cone] of Object.entries(proto.secondOrderConeConstraints))
    addCone(`model.secondOrderConeConstraints.${id}`, cone);
  for (const kind of ["sos1", "sos2"] as const)
    for (const [id, sos] of Object.entries(proto[`${kind}Constraints`]))
      addSos(`model.${kind}Constraints.${id}`, kind, sos);
  for (const [id, indicator] of Object.entries(proto.indicatorConstraints)) {
    const { name, indicatorId, activateOnZero, expression, lowerBound: lower, upperBound: upper } = indicator;
    const path = `model.indicatorConstraints.${id}`;
    const row = { ...variables.vector(`${path}.expression`, expression), lower, upper };
    // By MathOpt's rule, one whose variable has been deleted asks nothing.
    if (indicatorId === undefined) continue;
    const binary = variables.placeOf(path, indicatorId);
    if (!columns.integers[binary] || columns.lowerBounds[binary] < 0 || columns.upperBounds[binary] > 1)
      throw invalidModel(
        `${path}.indicatorId is ${places.variable(binary)}, which is not binary; make it an integer with bounds 0 and 1.`,
      );
    requireSides(() => named("The indicator constraint", id, name), lower, upper);
    addGeneral(path, { name, kind: "indicator", binary, value: Number(!activateOnZero), row });
  }

  function objectiveOf(id: string | undefined, given: Plain<ObjectiveProto> | undefined): RankedObjective {
    const path = id === undefined ? "model.objective" : `model.auxiliaryObjectives.${id}`;
    const { maximize = false, offset = 0, priority = 0 } = given ?? {};
    requireFinite(`${path}.offset`, [offset]);
    // Each is held in full.
    if (id !== undefined) draft.countExtra(draft.cost.length / 4);
    const cost = asDense(variables.vector(`${path}.linearCoefficients`, given?.linearCoefficients), draft.cost.length);
    return {
      id,
      priority,
      maximize,
      offset,
      cost,
      quadratic: productsOf(`${path}.quadraticCoefficients`, given?.quadraticCoefficients),
    };
  }
  const primary = objectiveOf(undefined, proto.objective);
  const objectives = [
    primary,
    ...Object.entries(proto.auxiliaryObjectives).map(([id, given]) => objectiveOf(id, given)),
  ];
  objectives.sort((a, b) => (a.priority < b.priority ? -1 : Number(a.priority > b.priority)));
  if (objectives.some(({ priority }, k) => priority < 0 || priority === objectives[k - 1]?.priority))
    throw invalidModel("The objectives' priorities must be 0 or more, and all differ. The lowest is solved first.");
  const model = draft.finish({ name: proto.name, general, places });
  for (const objective of objectives) validateModel(withObjective(model, objective));
  return { model: withObjective(model, primary), variables, constraints, objectives };
}
