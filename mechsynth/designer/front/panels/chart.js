// The axes of a small chart.
import { add, redraw } from "../../../views/widgets/dom.js";
import { roundStep, ticksBetween } from "../stage/view.js";

export const [CHART_WIDTH, CHART_HEIGHT] = [304, 150];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, CHART_WIDTH - 12, 22, CHART_HEIGHT - 32];

export function chart(parent, label) {
  const svg = add(parent, "svg", { class: "chart", viewBox: `0 0 ${CHART_WIDTH} ${CHART_HEIGHT}`, role: "group", "aria-label": label });
  const [lines, texts, marks] = ["axes", "ticks", "marks"].map((name) => add(svg, "g", { class: name }));

  // Returns the function from a point to its place in the chart.
  function drawAxes(ranges, titles) {
    const [across, up] = ranges.map(([low, high]) => (high > low ? [low, high] : [low, low + 1]));
    const share = (x, [low, high]) => (x - low) / (high - low);
    const place = ([x, y]) => [LEFT + (RIGHT - LEFT) * share(x, across), BOTTOM + (TOP - BOTTOM) * share(y, up)];
    const [xs, ys] = [across, up].map(([low, high]) => ticksBetween(low, high, roundStep((high - low) / 5)));
    const grid = [...xs.map((x) => `M${place([x, 0])[0]} ${TOP}V${BOTTOM}`), ...ys.map((y) => `M${LEFT} ${place([0, y])[1]}H${RIGHT}`)];
    redraw(lines, "path", [{ d: grid.join("") }]);
    redraw(texts, "text", [
      ...xs.map((x) => ({ text: x, x: place([x, 0])[0], y: BOTTOM + 13, "text-anchor": "middle" })),
      ...ys.map((y) => ({ text: y, x: LEFT - 5, y: place([0, y])[1] + 4, "text-anchor": "end" })),
      { text: titles[0], x: (LEFT + RIGHT) / 2, y: CHART_HEIGHT - 4, "text-anchor": "middle" },
      { text: titles[1], x: 2, y: 11, "text-anchor": "start" },
    ]);
    return place;
  }
  return { svg, marks, drawAxes };
}
