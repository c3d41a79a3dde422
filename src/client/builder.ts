import type {
  MPConstraintProtoJson,
  MPGeneralConstraintProtoJson,
  MPModelProtoJson,
  MPModelRequestJson,
  MPSolutionResponse,
  MPVariableProtoJson,
} from "../formats/messages.ts";
import { quote } from "../model/wording.ts";
import { hasSolution, statusName } from "../protocols/mp/status.ts";
import { type Condition, type Operand, sum, Variable } from "./expression.ts";

export interface Bounds {
  /** Default: 0. */
  lower?: number;
  /** Default: Infinity. */
  upper?: number;
}

export interface Constraint {
  readonly index: number;
  readonly name: string;
}

/** A solution, read by variable and row, or by their names. */
export interface Solution {
  readonly objective: number;
  value(of: Operand | string): number;
  /** The sum of the row's terms, with constants counted to its bounds. */
  activity(of: Constraint | string): number;
  /** For LPs only, like `reducedCost`. */
  dual(of: Constraint | string): number;
  reducedCost(of: Variable | string): number;
}

const double = (value: number) =>
  Number.isFinite(value) ? value : (String(value) as "Infinity" | "-Infinity" | "NaN");
const bounds = (lower: number, upper: number) => ({
  ...(lower !== -Infinity && { lowerBound: double(lower) }),
  ...(upper !== Infinity && { upperBound: double(upper) }),
});

function claim<T extends Constraint>(known: Map<string, T>, item: T, kind: string): T {
  if (known.has(item.name)) throw new Error(`There is already a ${kind} named ${quote(item.name)}.`);
  known.set(item.name, item);
  return item;
}

function indexIn<T extends Constraint>(known: Map<string, T>, wanted: T | string, kind: string): number {
  const name = typeof wanted === "string" ? wanted : wanted.name;
  const item = known.get(name);
  if (!item || (typeof wanted !== "string" && item !== wanted))
    throw new Error(`The ${kind} ${quote(name)} is not in this model.`);
  return item.index;
}

/**
 * Builds a request from named variables and linear expressions. Pass it to `solve` as it is.
 * @example
 * const model = new ModelBuilder();
 * const [tables, chairs] = [model.integer("tables"), model.integer("chairs")];
 * model.constraint("wood", tables.times(6).plus(chairs.times(4)).atMost(24));
 * model.maximize(tables.times(5).plus(chairs.times(4)));
 */
export class ModelBuilder {
  private readonly variables = new Map<string, Variable>();
  private readonly constraints = new Map<string, Constraint>();
  private readonly columns: MPVariableProtoJson[] = [];
  private readonly rows: MPConstraintProtoJson[] = [];
  private readonly generals: MPGeneralConstraintProtoJson[] = [];
  private objective = { maximize: false, expression: sum([]) };

  continuous(name: string, { lower = 0, upper = Infinity }: Bounds = {}): Variable {
    const variable = claim(this.variables, new Variable(this.columns.length, name), "variable");
    this.columns.push({ name, ...bounds(lower, upper) });
    return variable;
  }

  integer(name: string, range: Bounds = {}): Variable {
    const variable = this.continuous(name, range);
    this.columns[variable.index].isInteger = true;
    return variable;
  }

  binary(name: string): Variable {
    return this.integer(name, { upper: 1 });
  }

  constraint(name: string, condition: Condition): Constraint {
    const row = this.row(condition);
    const constraint = claim(this.constraints, { index: this.rows.length, name }, "constraint");
    this.rows.push({ name, ...row });
    return constraint;
  }

  minimize(objective: Operand): void {
    this.objective = { maximize: false, expression: sum([objective]) };
  }

  maximize(objective: Operand): void {
    this.objective = { maximize: true, expression: sum([objective]) };
  }

  /** The condition must hold whenever the binary has the value. */
  indicator(name: string, binary: Variable, value: 0 | 1, condition: Condition): void {
    this.generals.push({
      name,
      indicatorConstraint: { varIndex: this.indexOf(binary), varValue: value, constraint: this.row(condition) },
    });
  }

  /** At most one member is non-zero. */
  sos1(name: string, members: Variable[]): void {
    this.generals.push({ name, sosConstraint: { varIndex: members.map(this.indexOf) } });
  }

  /** At most two members are non-zero, and those are neighbours. */
  sos2(name: string, members: Variable[]): void {
    this.generals.push({ name, sosConstraint: { type: "SOS2", varIndex: members.map(this.indexOf) } });
  }

  abs(name: string, result: Variable, operand: Variable): void {
    this.generals.push({
      name,
      absConstraint: { varIndex: this.indexOf(operand), resultantVarIndex: this.indexOf(result) },
    });
  }

  and(name: string, result: Variable, operands: Variable[]): void {
    this.generals.push({ name, andConstraint: this.operation(result, operands) });
  }

  or(name: string, result: Variable, operands: Variable[]): void {
    this.generals.push({ name, orConstraint: this.operation(result, operands) });
  }

  min(name: string, result: Variable, operands: Variable[], constant?: number): void {
    this.generals.push({ name, minConstraint: this.operation(result, operands, constant) });
  }

  max(name: string, result: Variable, operands: Variable[], constant?: number): void {
    this.generals.push({ name, maxConstraint: this.operation(result, operands, constant) });
  }

  /** ProtoJSON, with a solver type that suits the model. Spread it to add a time limit or parameters. */
  toRequest(): MPModelRequestJson {
    const { terms, constant } = this.objective.expression.collect();
    const variable = this.columns.map((column) => ({ ...column }));
    for (const [term, cost] of terms) variable[this.indexOf(term)].objectiveCoefficient = double(cost);
    const model: MPModelProtoJson = {
      maximize: this.objective.maximize,
      objectiveOffset: double(constant),
      variable,
      constraint: [...this.rows],
      generalConstraint: [...this.generals],
    };
    const isMip = this.generals.length > 0 || variable.some(({ isInteger }) => isInteger);
    return { model, solverType: isMip ? "SCIP_MIXED_INTEGER_PROGRAMMING" : "GLOP_LINEAR_PROGRAMMING" };
  }

  /** Throws if the response has no solution, with the reason that the service gave. */
  read(response: MPSolutionResponse): Solution {
    const { status, statusStr, variableValue: x, dualValue, reducedCost } = response;
    if (!hasSolution(status)) throw new Error(`There is no solution to read: ${statusName(status)}. ${statusStr}`);
    if (x.length !== this.columns.length)
      throw new Error(`The response has ${x.length} values, but this model has ${this.columns.length} variables.`);
    const rowIndex = (of: Constraint | string) => indexIn(this.constraints, of, "constraint");
    const ofLp = (value: number | undefined) => {
      if (value === undefined) throw new Error("Duals and reduced costs come only from LP solver types.");
      return value;
    };
    return {
      objective: response.objectiveValue,
      value: (of) => {
        if (typeof of === "string") return x[this.indexOf(of)];
        const { terms, constant } = sum([of]).collect();
        return [...terms].reduce((total, [term, factor]) => total + factor * x[this.indexOf(term)], constant);
      },
      activity: (of) => {
        const { varIndex = [], coefficient = [] } = this.rows[rowIndex(of)];
        return varIndex.reduce((total, j, k) => total + Number(coefficient[k]) * x[j], 0);
      },
      dual: (of) => ofLp(dualValue[rowIndex(of)]),
      reducedCost: (of) => ofLp(reducedCost[this.indexOf(of)]),
    };
  }

  private readonly indexOf = (variable: Variable | string): number => indexIn(this.variables, variable, "variable");

  private row({ expression, lower, upper }: Condition): MPConstraintProtoJson {
    const { terms, constant } = expression.collect();
    const moved = (bound: number) => (Number.isFinite(bound) ? bound - constant : bound);
    return {
      varIndex: [...terms.keys()].map(this.indexOf),
      coefficient: [...terms.values()].map(double),
      ...bounds(moved(lower), moved(upper)),
    };
  }

  private operation(result: Variable, operands: Variable[], constant?: number) {
    return {
      varIndex: operands.map(this.indexOf),
      resultantVarIndex: this.indexOf(result),
      ...(constant !== undefined && { constant: double(constant) }),
    };
  }
}
