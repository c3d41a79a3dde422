// Objective and bound over time, drawn as they arrive.

import type { Either } from "../client/replies.ts";
import { html, shown, svg } from "./dom.ts";
import { BOTTOM, EDGE, HEIGHT, LEFT, ticksWithin, WIDTH } from "./frame.ts";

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
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = 0.08 * (most - least || Math.abs(most) || 1);
  const [low, high] = [least - margin, most + margin];
  const x = (seconds: number) => LEFT + (seconds / now) * (WIDTH - LEFT - EDGE);
  const y = (value: number) =>
    HEIGHT - BOTTOM - Math.min(1, Math.max(0, (value - low) / (high - low))) * (HEIGHT - BOTTOM - EDGE);
  const drawn = lines.filter(({ points }) => points.length > 0);
  const latest = drawn.map(({ name, points }) => ({ name, text: `${name} ${shown(points[points.length - 1][1])}` }));
  const steps = (points: number[][]) =>
    points.flatMap(([seconds, value], k) => [
      `${x(seconds)},${y(value)}`,
      `${x(points[k + 1]?.[0] ?? now)},${y(value)}`,
    ]);
  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `Progress over time: ${latest.map(({ text }) => text).join(", ")}`,
    },
    svg("rect", { class: "axis", x: LEFT, y: EDGE, width: WIDTH - LEFT - EDGE, height: HEIGHT - BOTTOM - EDGE }),
    ...drawn.map(({ name, points }) => svg("polyline", { class: name, points: steps(points).join(" ") })),
    ...ticksWithin(0, now).map((at) =>
      svg("text", { x: x(at), y: HEIGHT - BOTTOM + 15, "text-anchor": "middle" }, shown(at, 3)),
    ),
    ...ticksWithin(low, high).map((at) =>
      svg("text", { x: LEFT - 6, y: y(at) + 4, "text-anchor": "end" }, shown(at, 6)),
    ),
    svg("text", { x: (WIDTH + LEFT) / 2, y: HEIGHT - 5, "text-anchor": "middle" }, "seconds"),
  );
  const legend = html(
    "p",
    { class: "bar legend" },
    ...latest.map(({ name, text }) => html("span", { class: name }, text)),
  );
  return html("div", { class: "block" }, html("h3", {}, "Progress"), legend, picture);
}
