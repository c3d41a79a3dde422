// Ships goods from plants to markets, and then asks what a larger plant would save.
import { dot, ModelBuilder, solve, sum } from "edgesolve";

const supply = { leeds: 350, hull: 600 };
const demand = { york: 325, derby: 300, bath: 275 };
const cost = { leeds: { york: 2.5, derby: 1.7, bath: 1.8 }, hull: { york: 2.7, derby: 2.2, bath: 1.4 } };
const [plants, markets] = [Object.keys(supply), Object.keys(demand)];

const model = new ModelBuilder();
const ship = model.variables("ship", plants, markets);
const output = model.constraints("supply", plants, (plant) => sum(ship[plant]).atMost(supply[plant]));
model.constraints("demand", markets, (market) => sum(plants, (plant) => ship[plant][market]).atLeast(demand[market]));
model.minimize(dot(cost, ship));

const plan = model.read(await solve(model));
console.table(plan.values(ship));

model.setBounds(output.leeds, { upper: 450 });
const larger = model.read(await solve(model));
console.log(`It costs ${plan.objective.toFixed(2)}, or ${larger.objective.toFixed(2)} if Leeds can make 450.`);
