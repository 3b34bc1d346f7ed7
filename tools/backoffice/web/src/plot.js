// Axes and lines, in SVG.

const MARGIN = { top: 10, right: 62, bottom: 24, left: 14 };

/** @type {(tag: string, attributes: Record<string, string | number>, text?: string) => SVGElement} */
function svg(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, `${value}`));
  element.textContent = text;
  return element;
}

/**
 * @typedef {{points: Pair<number>[], classes: string}} Trace
 * @typedef {{over: number[], label: (value: number) => string, steps?: number[]}} Axis
 * @typedef {{x: Axis, y: Axis, traces: (bottom: number, top: number) => Trace[]}} Figure
 */

/**
 * The corners of a line that keeps each value until the next.
 * @param {Pair<number>[]} points @returns {Pair<number>[]}
 */
export const stepped = (points) =>
  points.flatMap(([x, y], at) => [
    [x, points[at - 1]?.[1] ?? y],
    [x, y],
  ]);

/** @type {(axis: Axis, from: number, to: number, spacing: number, padding: number) => {low: number, high: number, at: (value: number) => number, ticks: number[]}} */
function scale({ over, steps }, from, to, spacing, padding) {
  const [least, most] = [Math.min(...over), Math.max(...over)];
  const margin = least === most ? Math.abs(most) / 100 || 1 : (most - least) * padding;
  const [low, high] = [least === 0 ? 0 : least - margin, most + margin];
  const wanted = (high - low) / Math.max(2, Math.abs(to - from) / spacing);
  const magnitude = 10 ** Math.floor(Math.log10(wanted));
  const step =
    [...(steps ?? []), ...[1, 2, 5].map((it) => it * magnitude)].find((it) => it >= wanted) ??
    10 * magnitude;
  const first = Math.ceil(low / step);
  const ticks = Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, nth) => +((first + nth) * step).toPrecision(14),
  );
  return { low, high, ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

/** @type {(label: string, empty: string) => {node: SVGElement, update: (figure: Figure | null) => void}} */
export function plot(label, empty) {
  const node = svg("svg", { class: "plot", role: "img", "aria-label": label });
  /** @type {Figure | null} */
  let figure = null;

  function draw() {
    const { width, height } = node.getBoundingClientRect();
    if (!figure)
      return node.replaceChildren(
        svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, empty),
      );
    const [right, bottom, { x: across, y: up }] = [
      width - MARGIN.right,
      height - MARGIN.bottom,
      figure,
    ];
    const [x, y] = [
      scale(across, MARGIN.left, right, 70, 0),
      scale(up, bottom, MARGIN.top, 36, 0.06),
    ];
    const labelled = x.ticks.filter((tick) => x.at(tick) > MARGIN.left + 10);
    node.replaceChildren(
      ...y.ticks.flatMap((tick) => [
        svg("path", { class: "grid", d: `M${MARGIN.left},${y.at(tick)}H${right}` }),
        svg("text", { x: right + 6, y: y.at(tick) + 4 }, up.label(tick)),
      ]),
      ...labelled.map((tick) =>
        svg("text", { x: x.at(tick), y: height - 7, "text-anchor": "middle" }, across.label(tick)),
      ),
      ...figure
        .traces(y.low, y.high)
        .filter(({ points }) => points.length > 0)
        .map(({ points, classes }) =>
          svg("path", {
            class: classes,
            d: `M${points.map((it) => `${x.at(it[0]).toFixed(1)},${y.at(it[1]).toFixed(1)}`).join("L")}`,
          }),
        ),
    );
  }
  new ResizeObserver(draw).observe(node);
  return {
    node,
    update(next) {
      figure = next;
      draw();
    },
  };
}
