// The quadratic forms that are refused, and what to do about each.

import { convexityOf } from "../check/convexity.ts";
import type { Budget } from "../model/budget.ts";
import { charge, meterOf } from "../model/budget.ts";
import type { Model } from "../model/model.ts";
import { generalAt, quadraticAt, variableAt } from "../model/model.ts";
import type { Products } from "../model/problem.ts";
import { hessianOf } from "../model/problem.ts";
import { incompatible } from "../model/refusal.ts";
import { rounded } from "../model/wording.ts";

/** A convexity test this short runs whatever time is left, so that a tiny limit doesn't change the refusal. */
const FREE_TEST_SECONDS = 1e-3;
/** An eigenvalue this small beside the largest entry is what rounding a covariance matrix leaves. */
const ROUNDED_DATA = 1e-3;
/** Passes of JavaScript over the products in building the Hessian. */
const PASSES = 20;

const FORMS =
  "These quadratic forms work: a convex objective (concave, when maximising) over continuous variables; and, with a MIP solver type, products that have a binary factor, in the objective or in constraints.";

const productAt = (model: Model, products: Products, k: number) =>
  `${variableAt(model, products.first[k])} × ${variableAt(model, products.second[k])}`;

/** The refusal of general constraint g, whose products these are. */
export const noBinaryFactor = (model: Model, g: number, products: Products) =>
  incompatible(`${generalAt(model, g)}: the product ${productAt(model, products, 0)} has no binary factor. ${FORMS}`);

function notConvex(model: Model, leastEigenvalue: number, largestEntry: number): string {
  // The Hessian is twice the matrix that the caller wrote.
  const size = -leastEigenvalue / 2;
  const [shape, extreme, sign] = model.maximize ? ["concave", "greatest", -1] : ["convex", "least", 1];
  const fact = `${quadraticAt(model)}: it is not ${shape}: the ${extreme} eigenvalue of its matrix is about ${rounded(-sign * size, 2)}.`;
  if (-leastEigenvalue > ROUNDED_DATA * largestEntry) return `${fact} ${FORMS}`;
  return `${fact} That is small enough to come from rounding, as in a covariance matrix. Send the coefficients with more digits, or add ${rounded(1.1 * sign * size, 2)} to the coefficient of each variable's square. ${FORMS}`;
}

/** Throws unless these products, which are left in the objective, are convex and over continuous variables. */
export function requireConvex(model: Model, quadratic: Products, maxEntries: number, budget: Budget): void {
  for (let k = 0; k < quadratic.first.length; k++) {
    if (!model.integer[quadratic.first[k]] && !model.integer[quadratic.second[k]]) continue;
    throw incompatible(
      `${quadraticAt(model)}: the product ${productAt(model, quadratic, k)} has an integer factor and no binary one. ${FORMS}`,
    );
  }
  charge(budget, quadratic.first.length + model.cost.length, PASSES);
  const meter = meterOf({ ...budget, limit: Math.max(budget.limit, budget.elapsed() + FREE_TEST_SECONDS) });
  const convexity = convexityOf(hessianOf(quadratic, model.cost.length), maxEntries, meter);
  if (convexity.is === "nonconvex")
    throw incompatible(notConvex(model, convexity.leastEigenvalue, convexity.largestEntry));
  if (convexity.is === "undecided") {
    throw incompatible(
      `${quadraticAt(model)}: its convexity can't be proven within the time limit and this server's memory. Allow more time, or write it as a sum of squares of new variables.`,
    );
  }
}
