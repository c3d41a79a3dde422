// The feasible region of a model with two variables, with its optimum.
import type { MPModelProto } from "../formats/messages.ts";
import { html, shown, svg } from "./dom.ts";
import { frameFor, type Span } from "./frame.ts";

type Point = number[];
/** a·x + b·y ≤ c, as [a, b, c]. */
type HalfPlane = number[];

const MOST_LINES = 30;

const excess = ([a, b, c]: HalfPlane, [x, y]: Point) => a * x + b * y - c;

function crossing(plane: HalfPlane, from: Point, to: Point): Point[] {
  const [before, after] = [excess(plane, from), excess(plane, to)];
  return before * after < 0 ? [from.map((value, k) => value + ((to[k] - value) * before) / (before - after))] : [];
}

const edges = (polygon: Point[]) => polygon.map((from, k) => [from, polygon[(k + 1) % polygon.length]]);
const clip = (polygon: Point[], plane: HalfPlane) =>
  edges(polygon).flatMap(([from, to]) => [...(excess(plane, from) <= 0 ? [from] : []), ...crossing(plane, from, to)]);
const rectangle = ([[x0, x1], [y0, y1]]: number[][]): Point[] => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** An equation is given a hair's width, or rounding would clip its line away. */
function halfPlanes([a, b]: number[], lower: number, upper: number): HalfPlane[] {
  const hair = 1e-9 * (Math.abs(a) + Math.abs(b));
  return [
    [a, b, upper + hair],
    [-a, -b, hair - lower],
  ].filter(([, , c]) => Number.isFinite(c));
}

export function plot(model: MPModelProto, optimum: Point, names: string[]): HTMLElement | undefined {
  if (model.variable.length !== 2 || model.generalConstraint.length > 0) return undefined;
  const rows = model.constraint.flatMap(({ varIndex, coefficient, lowerBound, upperBound }) =>
    halfPlanes(
      [0, 1].map((j) => coefficient[varIndex.indexOf(j)] ?? 0),
      lowerBound,
      upperBound,
    ),
  );
  const planes = [
    ...model.variable.flatMap(({ lowerBound, upperBound }, j) => halfPlanes([1 - j, j], lowerBound, upperBound)),
    ...rows,
  ];

  // The view holds the region's own corners; where the region is open, it runs off the edge.
  const reach = 100 * Math.max(1, ...optimum.map(Math.abs));
  const corners = planes
    .reduce(
      clip,
      rectangle([
        [-reach, reach],
        [-reach, reach],
      ]),
    )
    .filter((corner) => corner.every((value) => Math.abs(value) < 0.999 * reach));
  const view = [0, 1].map((j): Span => {
    const values = [optimum, ...corners].map((point) => point[j]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const span = most - least > 1e-6 * Math.max(1, Math.abs(most)) ? most - least : Math.max(1, Math.abs(most));
    return [least - 0.08 * span, most + 0.25 * span];
  });
  const { x, y, draw } = frameFor(view[0], view[1], names);
  const points = (polygon: Point[]) => polygon.map((point) => `${x(point[0])},${y(point[1])}`).join(" ");
  const frame = rectangle(view);
  const [cx, cy] = [x(optimum[0]), y(optimum[1])];
  const label = `(${optimum.map((value) => shown(value, 5)).join(", ")})`;
  const picture = draw(
    `The feasible region, with the solution at ${label}`,
    ...rows.slice(0, MOST_LINES).map((plane) =>
      svg("polyline", {
        class: "limit",
        points: points(edges(frame).flatMap(([from, to]) => crossing(plane, from, to))),
      }),
    ),
    svg("polygon", { class: "region", points: points(planes.reduce(clip, frame)) }),
    svg("circle", { class: "optimum", cx, cy, r: 5 }),
    svg("text", { class: "optimum", x: cx + 8, y: cy - 8 }, label),
  );
  const title = model.variable.some(({ isInteger }) => isInteger)
    ? "Feasible region, before integrality"
    : "Feasible region";
  return html("div", { class: "block" }, html("h3", {}, title), picture);
}
