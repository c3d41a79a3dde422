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

function roster(story: string, rule: string): string {
  const people = Object.keys(WAGES);
  const week = (person: string) => DAYS.map((day) => `${person}_${day}`);
  const wages = Object.entries(WAGES).map(([person, costs]) =>
    week(person)
      .map((shift, day) => `${costs[day]} ${shift}`)
      .join(" + "),
  );
  return `${story}
Minimize
 wages: ${wages.join("\n  + ")}
Subject To
${DAYS.map((day) => ` cover_${day}: ${people.map((person) => `${person}_${day}`).join(" + ")} >= 2`).join("\n")}
${people.map((person) => ` days_${person}: ${week(person).join(" + ")} <= 3`).join("\n")}
${rule}
Binary
${people.map((person) => ` ${week(person).join(" ")}`).join("\n")}
End
`;
}

const FACILITIES = `\\ Three towns need supplies.
\\ Which depots should open?
Minimize
 cost: 900 open_north + 700 open_river + 1100 open_port
  + 4 north_ash + 6 north_birch + 9 north_cedar
  + 7 river_ash + 3 river_birch + 6 river_cedar
  + 8 port_ash + 5 port_birch + 2 port_cedar
Subject To
 ash: north_ash + river_ash + port_ash = 80
 birch: north_birch + river_birch + port_birch = 120
 cedar: north_cedar + river_cedar + port_cedar = 100
 north: north_ash + north_birch + north_cedar - 180 open_north <= 0
 river: river_ash + river_birch + river_cedar - 160 open_river <= 0
 port: port_ash + port_birch + port_cedar - 220 open_port <= 0
Binary
 open_north open_river open_port
End
`;

export const EXAMPLES: Record<string, string> = {
  "Product mix": PRODUCT_MIX,
  Roster: roster("\\ Two people a day, three days each\n\\ at most. Who works when?", " ana_away: ana_mon = 0"),
  Facilities: FACILITIES,
  Infeasible: roster(
    "\\ Three people ask for Friday off.\n\\ Why is there no roster now?",
    " ana_away: ana_fri <= 0\n ben_away: ben_fri <= 0\n cy_away: cy_fri <= 0",
  ),
};
