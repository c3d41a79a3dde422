import { type MPGeneralConstraintProto, type MPQuadraticConstraint, MPSosConstraint_Type } from "../messages.ts";
import { asRow } from "../model/check.ts";
import { convexity, MAX_DENSE_BLOCK } from "../model/convexity.ts";
import { generalAt, type Model, variableAt } from "../model/model.ts";
import { extended, hasIntegers, type Problem, type Products } from "../model/problem.ts";
import { productsOf } from "../model/validate.ts";
import { incompatible } from "../refusal.ts";
import { type Budget, remaining } from "../solve/budget.ts";
import { lowerAbs } from "./abs.ts";
import { lowerAnd } from "./and.ts";
import { clearRow, hugeTerms, lowerHugeTerm } from "./huge-m.ts";
import { lowerIndicator } from "./indicator.ts";
import { type BoundRule, between, type Implication, Lowering, sumOf } from "./lowering.ts";
import { lowerMax } from "./max.ts";
import { lowerMin } from "./min.ts";
import { lowerOr } from "./or.ts";
import { lowerProducts } from "./product.ts";
import { lowerSos1 } from "./sos1.ts";
import { lowerSos2 } from "./sos2.ts";

/** The model's own columns and rows come first in `problem`, so an answer is cut back to them. */
export interface Lowered {
  problem: Problem;
  implications: Implication[];
  rules: BoundRule[];
}

const SECONDS_PER_ROW = 2e-6;
const SECONDS_PER_OPERATION = 1e-9;
/** A convexity test this short runs whatever time is left, so that a tiny limit doesn't change the refusal. */
const FREE_TEST_SECONDS = 1e-3;

const FORMS =
  "These quadratic forms work: a convex objective (concave, when maximising) over continuous variables; and, with a MIP solver type, products that have a binary factor, in the objective or in constraints.";

const productAt = (model: Model, products: Products, k: number) =>
  `${variableAt(model, products.first[k])} × ${variableAt(model, products.second[k])}`;

function lowerQuadraticRow(to: Lowering, model: Model, row: MPQuadraticConstraint): void {
  const { linear, rest } = lowerProducts(to, productsOf(row));
  if (rest)
    throw incompatible(
      `${generalAt(model, to.source)}: the product ${productAt(model, rest, 0)} has no binary factor. ${FORMS}`,
    );
  to.require(between(row.lowerBound, sumOf(asRow(row)).concat(linear), row.upperBound));
}

function lowerGeneral(to: Lowering, model: Model, { generalConstraint: general }: MPGeneralConstraintProto): void {
  if (general.case === "indicatorConstraint") lowerIndicator(to, general.value);
  else if (general.case === "sosConstraint")
    (general.value.type === MPSosConstraint_Type.SOS2 ? lowerSos2 : lowerSos1)(to, general.value.varIndex);
  else if (general.case === "quadraticConstraint") lowerQuadraticRow(to, model, general.value);
  else if (general.case === "absConstraint") lowerAbs(to, general.value);
  else if (general.case === "andConstraint") lowerAnd(to, general.value);
  else if (general.case === "orConstraint") lowerOr(to, general.value);
  else if (general.case === "minConstraint") lowerMin(to, general.value);
  else if (general.case === "maxConstraint") lowerMax(to, general.value);
}

function requireConvex(model: Model, quadratic: Products, budget: Budget): void {
  for (let k = 0; k < quadratic.first.length; k++) {
    if (!model.integer[quadratic.first[k]] && !model.integer[quadratic.second[k]]) continue;
    throw incompatible(
      `quadraticObjective: the product ${productAt(model, quadratic, k)} has an integer factor and no binary one. ${FORMS}`,
    );
  }
  const verdict = convexity(quadratic, (operations) => {
    const seconds = operations * SECONDS_PER_OPERATION;
    const fits = seconds <= Math.max(FREE_TEST_SECONDS, remaining(budget));
    if (fits) budget.spend(seconds);
    return fits;
  });
  if (verdict === "nonconvex")
    throw incompatible(`quadraticObjective: it is not ${model.maximize ? "concave" : "convex"}. ${FORMS}`);
  if (verdict === "too large") {
    throw incompatible(
      `quadraticObjective: its convexity can't be proven within the time limit, or for more than ${MAX_DENSE_BLOCK} linked variables. Allow more time, or write it as a sum of squares of new variables.`,
    );
  }
}

/** Refuses the quadratic forms that can't be solved exactly. */
export function lower(model: Model, maxRows: number, budget: Budget): Lowered {
  // Each takes two implications, and they are no reason to refuse a model.
  const huge = hasIntegers(model) ? hugeTerms(model).slice(0, maxRows / 4) : [];
  if (model.general.length === 0 && !model.quadratic && huge.length === 0)
    return { problem: model, implications: [], rules: [] };
  const to = new Lowering(model, maxRows);
  const objective = model.quadratic && lowerProducts(to, model.quadratic);
  if (objective?.rest) requireConvex(model, objective.rest, budget);
  for (const term of huge) lowerHugeTerm(to, term);
  model.general.forEach((general, g) => {
    to.source = g;
    lowerGeneral(to, model, general);
  });
  const problem = { ...extended(model, to.columns, to.rows), quadratic: objective?.rest };
  for (const { row } of huge) clearRow(problem, row);
  for (const [j, coefficient] of objective?.linear ?? []) problem.cost[j] += coefficient;
  budget.spend(SECONDS_PER_ROW * (to.rows.length + to.implications.length + (model.quadratic?.first.length ?? 0)));
  return { problem, implications: to.implications, rules: to.rules };
}
