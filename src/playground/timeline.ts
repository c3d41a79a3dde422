// Objective and bound over time, and the gap between them, drawn as they arrive.

import type { Either } from "../client/replies.ts";
import { html, shown, svg } from "./dom.ts";
import { frameFor, spanOf } from "./frame.ts";
import { gapText } from "./result.ts";

const SERIES = { objectiveValue: "objective", bestObjectiveBound: "bound" } as const;

export interface Moment {
  seconds: number;
  response: Either<"solution">;
}

/** Both lines run on to `now`. */
export function timeline(moments: Moment[], now: number): HTMLElement | undefined {
  const lines = Object.entries(SERIES).map(([field, name]) => ({
    name,
    points: moments
      .filter(({ response }) => Object.hasOwn(response, field))
      .map(({ seconds, response }) => [seconds, response[field as keyof typeof SERIES]])
      .filter(([, value]) => Number.isFinite(value)),
  }));
  // The first values can be so poor that they would flatten the rest, so the view leaves those of the first instant out.
  const values = lines.flatMap(({ points }) => points.slice(points.length > 2 ? 1 : 0).map(([, value]) => value));
  if (values.length === 0) return undefined;
  const { x, y, draw } = frameFor([0, now], spanOf(values, 0.08), ["seconds"]);
  const steps = (points: number[][], from = 0) =>
    points.flatMap(([seconds, value], k) =>
      [seconds, points[k + 1]?.[0] ?? now].map((at) => `${x(Math.max(from, at))},${y(value)}`),
    );
  const drawn = lines.filter(({ points }) => points.length > 0);
  const latest = drawn.map(({ points }) => points[points.length - 1][1]);
  const facts: string[][] = drawn.map(({ name }, k) => [name, shown(latest[k])]);
  const shapes = drawn.map(({ name, points }) => svg("polyline", { class: name, points: steps(points).join(" ") }));
  if (drawn.length === 2) {
    const from = Math.max(...drawn.map(({ points }) => points[0][0]));
    const outline = [...steps(drawn[0].points, from), ...steps(drawn[1].points, from).reverse()];
    shapes.unshift(svg("polygon", { class: "gap", points: outline.join(" ") }));
    facts.push(["gap", gapText(latest[0], latest[1])]);
  }
  const legend = html(
    "p",
    { class: "bar legend" },
    ...facts.map(([name, text]) => html("span", { class: name }, `${name} `, html("b", {}, text))),
  );
  const picture = draw(`Progress over time: ${facts.map((fact) => fact.join(" ")).join(", ")}`, ...shapes);
  return html("div", { class: "block" }, html("h3", {}, "Progress"), legend, picture);
}
