// The models that the page offers.

/** The cookbook's, by title. The build puts them here. */
declare const COOKBOOK: Record<string, string>;

const PRODUCT_MIX = `\\ A workshop makes tables and chairs.
\\ Which mix earns the most this week?
Maximize
 profit: 70 tables + 50 chairs
Subject To
 carpentry: 4 tables + 3 chairs <= 240
 painting: 2 tables + chairs <= 100
 chair_orders: chairs <= 60
End
`;

const DAYS = ["mon", "tue", "wed", "thu", "fri"];
const WAGES = { ana: [9, 9, 12, 9, 14], ben: [11, 8, 8, 13, 10], cy: [10, 12, 9, 8, 9], dee: [13, 10, 11, 10, 8] };

function impossibleRoster(): string {
  const people = Object.keys(WAGES);
  const week = (person: string) => DAYS.map((day) => `${person}_${day}`);
  const wages = Object.entries(WAGES).map(([person, costs]) =>
    week(person)
      .map((shift, day) => `${costs[day]} ${shift}`)
      .join(" + "),
  );
  return `\\ Three people ask for Friday off.
\\ Why is there no roster now?
Minimize
 wages: ${wages.join("\n  + ")}
Subject To
${DAYS.map((day) => ` cover_${day}: ${people.map((person) => `${person}_${day}`).join(" + ")} >= 2`).join("\n")}
${people.map((person) => ` days_${person}: ${week(person).join(" + ")} <= 3`).join("\n")}
 ana_away: ana_fri <= 0
 ben_away: ben_fri <= 0
 cy_away: cy_fri <= 0
Binary
${people.map((person) => ` ${week(person).join(" ")}`).join("\n")}
End
`;
}

/** Generalised assignment with costs that fall as hours rise, which is the hard kind. */
function crews(count: number, tasks: number): string {
  let seed = 1;
  const draw = (most: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return 1 + (seed % most);
  };
  const range = (length: number) => Array.from({ length }, (_, k) => k + 1);
  const pairs = range(count).map((crew) =>
    range(tasks).map((task) => {
      const hours = draw(100);
      return { name: `crew${crew}_task${task}`, hours, cost: 100 - hours + draw(21) };
    }),
  );
  const lines = (terms: string[], glue: string) =>
    range(Math.ceil(terms.length / 5))
      .map((line) => terms.slice(5 * line - 5, 5 * line).join(glue))
      .join(`\n ${glue}`);
  const total = (crew: (typeof pairs)[0]) => crew.reduce((sum, { hours }) => sum + hours, 0);
  return `\\ ${tasks} tasks, ${count} crews: too hard to prove
\\ in seconds. Watch it improve, and
\\ press Stop when it is good enough.
Minimize
 cost: ${lines(
   pairs.flat().map(({ name, cost }) => `${cost} ${name}`),
   " + ",
 )}
Subject To
${range(tasks)
  .map(
    (task) =>
      ` task${task}: ${lines(
        pairs.map((crew) => crew[task - 1].name),
        " + ",
      )} = 1`,
  )
  .join("\n")}
${pairs
  .map(
    (crew, k) =>
      ` hours${k + 1}: ${lines(
        crew.map(({ name, hours }) => `${hours} ${name}`),
        " + ",
      )} <= ${Math.floor((0.8 * total(crew)) / count)}`,
  )
  .join("\n")}
Binary
 ${lines(
   pairs.flat().map(({ name }) => name),
   " ",
 )}
End
`;
}

export const EXAMPLES: Record<string, string> = {
  "Product mix": PRODUCT_MIX,
  ...COOKBOOK,
  "Crews (hard)": crews(12, 80),
  Infeasible: impossibleRoster(),
};
