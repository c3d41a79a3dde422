// A rough LP solution from products with the matrix alone: the primal-dual hybrid gradient method, with
// diagonal steps (Pock and Chambolle) and restarted, reflected Halpern iterations (Lu and Yang).
// It knows no degeneracy and no fill, so it has an answer to steer by long before a simplex does.
import { doubles, ints } from "../../linalg/arrays.ts";
import { typicalMagnitude } from "../../model/magnitudes.ts";
import type { Layout } from "./layout.ts";

interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

/** The balance between the primal and the dual step moves by at most this factor at a restart. */
const MOST_REBALANCE = 2;

/** So many columns take part in a run, if there are many more. */
const KEPT = { perRow: 20, least: 500 };

export class FirstOrderLp {
  /** The point and the duals after the last `iterate`. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly reducedCost: Float64Array;
  /** The columns that the box leaves free stand before `count`. */
  readonly free: Int32Array;
  count = 0;
  operations = 0;
  /** The dual step over the primal one. */
  balance: number;
  private readonly layout: Layout;
  private readonly box: Box;
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;
  private readonly primalStep: Float64Array;
  private readonly dualStep: Float64Array;
  private readonly fixedActivity: Float64Array;
  private readonly activity: Float64Array;
  /** Where the last restart was. */
  private readonly anchorX: Float64Array;
  private readonly anchorY: Float64Array;

  constructor(layout: Layout, box: Box) {
    const { n, m, rowStart, index, value, cost } = layout;
    this.layout = layout;
    this.box = box;
    this.x = doubles(n);
    this.reducedCost = doubles(n);
    this.primalStep = doubles(n);
    this.anchorX = doubles(n);
    this.columnScale = doubles(n);
    this.y = doubles(m);
    this.dualStep = doubles(m);
    this.fixedActivity = doubles(m);
    this.activity = doubles(m);
    this.anchorY = doubles(m);
    this.rowScale = doubles(m);
    this.free = ints(n);
    // Columns are measured by their range, up to the size that their rows suggest, and rows by their largest term.
    const { rowScale, columnScale } = this;
    for (let i = 0; i < m; i++) {
      let largest = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) largest = Math.max(largest, Math.abs(value[k]));
      rowScale[i] = 1 / (largest || 1);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
        columnScale[index[k]] = Math.max(columnScale[index[k]], Math.abs(value[k]) * rowScale[i]);
    }
    for (let j = 0; j < n; j++) columnScale[j] = 1 / (columnScale[j] || 1);
    this.balance = typicalMagnitude(cost.map((c, j) => c * columnScale[j])) || 1;
    this.operations = 6 * (n + m + index.length);
  }

  /** Takes up the box as it now stands, and holds the dearest columns at their bounds. With fewer free ones the steps can be longer. */
  private narrow(): void {
    const { n, m, columnStart, row, columnValue } = this.layout;
    const { lower, upper } = this.box;
    const { x, free, rowScale, columnScale, primalStep, dualStep, fixedActivity, reducedCost } = this;
    const dear = this.price();
    dualStep.fill(0);
    fixedActivity.fill(0);
    this.count = 0;
    for (let j = 0; j < n; j++) {
      x[j] = Math.min(upper[j], Math.max(lower[j], x[j]));
      if (lower[j] === upper[j] || (x[j] === lower[j] && reducedCost[j] > dear)) {
        if (x[j] !== 0)
          for (let k = columnStart[j]; k < columnStart[j + 1]; k++) fixedActivity[row[k]] += columnValue[k] * x[j];
        continue;
      }
      free[this.count++] = j;
      let sum = 0;
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) {
        sum += Math.abs(columnValue[k]) * rowScale[row[k]];
        dualStep[row[k]] += Math.abs(columnValue[k]) * columnScale[j];
      }
      primalStep[j] = columnScale[j] / (sum || 1e-3);
      this.operations += 2 * (columnStart[j + 1] - columnStart[j]);
    }
    for (let i = 0; i < m; i++) dualStep[i] = dualStep[i] && rowScale[i] / dualStep[i];
    this.operations += 3 * (n + m);
  }

  /** Where columns far outnumber rows, finds the reduced cost above which they wait outside for a run. */
  private price(): number {
    const { n, m, cost, columnStart, row, columnValue } = this.layout;
    const { lower, upper } = this.box;
    const { y, reducedCost, anchorX: sample } = this;
    const wanted = KEPT.least + KEPT.perRow * m;
    if (n < 2 * wanted) return Infinity;
    const stride = Math.ceil(n / 1000);
    let sampled = 0;
    for (let j = 0; j < n; j++) {
      if (lower[j] === upper[j]) continue;
      let slope = cost[j];
      for (let k = columnStart[j]; k < columnStart[j + 1]; k++) slope -= columnValue[k] * y[row[k]];
      reducedCost[j] = slope;
      this.operations += 2 + 0.7 * (columnStart[j + 1] - columnStart[j]);
      if (j % stride === 0) sample[sampled++] = slope;
    }
    this.operations += 30 * sampled;
    return sample.subarray(0, sampled).sort()[Math.ceil(wanted / stride)] ?? Infinity;
  }

  /** One run from restart to restart. */
  iterate(iterations: number): void {
    this.narrow();
    const { x, y, anchorX, anchorY, free, count, primalStep, dualStep } = this;
    for (let at = 0; at < count; at++) anchorX[free[at]] = x[free[at]];
    anchorY.set(y);
    for (let k = 1; k < iterations; k++) this.step(2, 1 / (k + 1));
    this.step(1, 0);
    let [movedX, movedY] = [0, 0];
    for (let at = 0; at < count; at++) movedX += (x[free[at]] - anchorX[free[at]]) ** 2 / primalStep[free[at]];
    for (let i = 0; i < y.length; i++) if (dualStep[i] > 0) movedY += (y[i] - anchorY[i]) ** 2 / dualStep[i];
    const change = Math.sqrt(Math.sqrt(movedY / movedX) / this.balance);
    if (change > 0 && change < Infinity) this.balance *= Math.min(MOST_REBALANCE, Math.max(1 / MOST_REBALANCE, change));
  }

  /** z ← z + reach·(T(z) − z), and then `pull` of the way back to the anchor. */
  private step(reach: number, pull: number): void {
    const { m, cost, columnStart, row, columnValue, rowLower, rowUpper } = this.layout;
    const { lower, upper } = this.box;
    const { x, y, anchorX, anchorY, free, count, primalStep, dualStep, activity, reducedCost, balance } = this;
    const shrink = 1 / balance;
    let terms = 0;
    activity.set(this.fixedActivity);
    for (let at = 0; at < count; at++) {
      const j = free[at];
      const begin = columnStart[j];
      const end = columnStart[j + 1];
      let slope = cost[j];
      for (let k = begin; k < end; k++) slope -= columnValue[k] * y[row[k]];
      reducedCost[j] = slope;
      let next = x[j] - shrink * primalStep[j] * slope;
      if (next < lower[j]) next = lower[j];
      else if (next > upper[j]) next = upper[j];
      const ahead = 2 * next - x[j];
      terms += end - begin;
      if (ahead !== 0) {
        for (let k = begin; k < end; k++) activity[row[k]] += columnValue[k] * ahead;
        terms += end - begin;
      }
      x[j] = (1 - pull) * (x[j] + reach * (next - x[j])) + pull * anchorX[j];
    }
    for (let i = 0; i < m; i++) {
      const step = balance * dualStep[i];
      let next = 0;
      if (step > 0) {
        next = y[i] + step * (rowLower[i] - activity[i]);
        if (next < 0) next = Math.min(0, y[i] + step * (rowUpper[i] - activity[i]));
      }
      y[i] = (1 - pull) * (y[i] + reach * (next - y[i])) + pull * anchorY[i];
    }
    this.operations += 0.7 * terms + 4 * count + 4 * m + 50;
  }
}
