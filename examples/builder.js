// Usage: node examples/builder.js [url]
import { ModelBuilder, solve, sum } from "edgesolve/client";

const model = new ModelBuilder();
const tables = model.integer("tables");
const chairs = model.integer("chairs");
const overtime = model.binary("overtime");

const wood = model.constraint("wood", sum([tables.times(6), chairs.times(4)]).atMost(32));
model.indicator("normal hours", overtime, 0, tables.plus(chairs.times(2)).atMost(6));
model.maximize(sum([tables.times(5), chairs.times(4), overtime.times(-3)]));

const response = await solve(model, { url: process.argv[2] ?? "http://127.0.0.1:8787", deadlineMs: 10_000 });
const plan = model.read(response);
console.log(`${plan.value(tables)} tables and ${plan.value(chairs)} chairs earn ${plan.objective}`);
console.log(`wood used: ${plan.activity(wood)}; overtime: ${plan.value("overtime") ? "yes" : "no"}`);
