// The best expected return, with a limit on risk and on the number of assets held.
import { dot, ModelBuilder, solve, sum } from "edgesolve";

const returns = { bonds: 0.03, utilities: 0.06, banks: 0.08, health: 0.09, chips: 0.14, gold: 0.04 };
const assets = Object.keys(returns);
// Each asset moves with the market by this much, and by itself with this standard deviation.
const market = { bonds: 0.01, utilities: 0.08, banks: 0.18, health: 0.1, chips: 0.24, gold: -0.03 };
const own = { bonds: 0.04, utilities: 0.1, banks: 0.12, health: 0.13, chips: 0.22, gold: 0.15 };

const model = new ModelBuilder();
const share = model.variables("share", assets, { upper: 1 });
const held = model.binaries("held", assets);
const variance = sum(assets, (asset) => share[asset].times(own[asset]).squared()).plus(dot(market, share).squared());

model.constraint("budget", sum(share).equals(1));
model.constraint("risk", variance.atMost(0.12 ** 2));
model.constraints("only if held", assets, (asset) => share[asset].atMost(held[asset]));
model.constraint("few assets", sum(held).atMost(3));
model.maximize(dot(returns, share));

const plan = model.read(await solve(model));
for (const [asset, part] of Object.entries(plan.values(share)))
  if (part > 0.001) console.log(`${asset}: ${(100 * part).toFixed(1)} %`);
console.log(`The expected return is ${(100 * plan.objective).toFixed(2)} %.`);
