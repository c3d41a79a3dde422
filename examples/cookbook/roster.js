// A roster at the least wages. A wish for a day off may be refused, at a price.
import { ModelBuilder, solve, sum } from "edgesolve";

const wage = { ana: 9, ben: 11, cy: 10, dee: 13 };
const need = { mon: 2, tue: 2, wed: 3, thu: 2, fri: 3 };
const off = { ana: "fri", ben: "fri", cy: "mon", dee: "tue" };
const [people, days] = [Object.keys(wage), Object.keys(need)];

const model = new ModelBuilder();
const works = model.binaries("works", people, days);
model.constraints("cover", days, (d) => sum(people, (p) => works[p][d]).equals(need[d]));
model.constraints("load", people, (p) => sum(works[p]).between(2, 4));
model.constraints("wish", people, (p) => works[p][off[p]].equals(0).soft(100));
model.minimize(sum(people, (p) => sum(works[p]).times(wage[p])));

const roster = model.read(await solve(model));
console.table(roster.values(works));
console.log(roster.status, roster.objective);
