// The cheapest diet that has enough of each nutrient.
import { dot, ModelBuilder, solve, sum } from "edgesolve";

const price = { oats: 0.3, milk: 0.9, beans: 0.6, spinach: 1.2 };
const content = {
  energy: { oats: 390, milk: 120, beans: 330, spinach: 25 },
  protein: { oats: 13, milk: 8, beans: 22, spinach: 3 },
  calcium: { oats: 50, milk: 300, beans: 130, spinach: 100 },
};
const need = { energy: 2000, protein: 90, calcium: 1000 };

const model = new ModelBuilder();
const portions = model.variables("portions", Object.keys(price), { upper: 4 });
const enough = model.constraints("enough", Object.keys(need), (n) => dot(content[n], portions).atLeast(need[n]));
model.constraint("greens", portions.spinach.atLeast(sum(portions).times(0.1)));
model.minimize(dot(price, portions));

const diet = model.read(await solve(model));
for (const [food, amount] of Object.entries(diet.values(portions))) console.log(`${food}: ${amount.toFixed(2)}`);
console.log(`It costs ${diet.objective.toFixed(2)}.`);
console.log(`100 more of calcium would cost ${(100 * diet.dual(enough.calcium)).toFixed(2)}.`);
