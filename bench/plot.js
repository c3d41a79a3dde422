// Gap against time as an SVG: time on a logarithmic axis, and each curve named at its end.
const SIZE = { width: 720, height: 360, left: 56, right: 130, top: 44, bottom: 48 };
const STYLES = {
  edgesolve: { label: "edgesolve", colour: "#0072b2", width: 3 },
  highs: { label: "HiGHS", colour: "#d55e00", width: 1.5 },
  scip: { label: "SCIP", colour: "#009e73", width: 1.5 },
  "cp-sat": { label: "CP-SAT", colour: "#aa4499", width: 1.5 },
};
const LINE_HEIGHT = 15;

export function plotGaps(title, limits, curves) {
  const { width, height, left, right, top, bottom } = SIZE;
  const most = 20 * Math.ceil(Math.max(1, ...curves.flatMap(({ gaps }) => gaps)) / 20);
  const round = (value) => Math.round(10 * value) / 10;
  const x = (seconds) =>
    round(left + ((width - left - right) * Math.log(seconds / limits[0])) / Math.log(limits.at(-1) / limits[0]));
  const y = (gap) => round(height - bottom - ((height - top - bottom) * gap) / most);
  const text = (atX, atY, words, more = "") => `<text x="${atX}" y="${round(atY)}" ${more}>${words}</text>`;

  const parts = [text(left, 24, `${title} (lower is better)`, 'font-size="15" font-weight="bold"')];
  for (let gap = 0; gap <= most; gap += 20) {
    parts.push(`<path d="M${left} ${y(gap)}H${width - right}" stroke="#ddd"/>`);
    parts.push(text(left - 8, y(gap) + 4, `${gap} %`, 'text-anchor="end"'));
  }
  for (const seconds of limits)
    parts.push(text(x(seconds), height - bottom + 18, `${seconds} s`, 'text-anchor="middle"'));
  parts.push(text((left + width - right) / 2, height - 10, "Time limit", 'text-anchor="middle"'));
  let lastLabel = -Infinity;
  for (const { name, gaps } of curves.toSorted((a, b) => b.gaps.at(-1) - a.gaps.at(-1))) {
    const { label, colour, width: thickness } = STYLES[name];
    const points = gaps.map((gap, k) => [x(limits[k]), y(gap)]);
    parts.push(`<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="${thickness}"/>`);
    for (const [cx, cy] of points) parts.push(`<circle cx="${cx}" cy="${cy}" r="3.5" fill="${colour}"/>`);
    lastLabel = Math.max(lastLabel + LINE_HEIGHT, y(gaps.at(-1)) + 4);
    parts.push(text(width - right + 10, lastLabel, `${label} ${gaps.at(-1).toFixed(1)} %`, `fill="${colour}"`));
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#222" role="img">
<title>${title}</title>
<rect width="${width}" height="${height}" fill="#fff"/>
${parts.join("\n")}
</svg>
`;
}
