// The design's lengths and pivots, which can be typed, and what it takes to drive it.
import { children, redraw, say, set } from "../../../views/widgets/dom.js";
import { chart } from "./chart.js";
import { button, div, field, fill, make } from "./html.js";

export function numbersPanel({ link, stage }, loadControls) {
  const none = make("p", {}, "Once there is a design, its lengths and forces will appear here.");
  const [lengths, pivots, figure, needs] = [div("rows"), div("rows"), div("figure"), make("small")];
  const [lengthsTitle, pivotsTitle] = [make("b"), make("b")];
  const plot = chart(figure, "what it takes to drive the machine");
  figure.append(needs);
  const sizes = div(
    "control",
    lengthsTitle,
    make("small", {}, "What you type stays fixed, and the rest adapts."),
    lengths,
    pivotsTitle,
    pivots,
  );
  const forces = div("", figure, loadControls);
  let curve;

  function row(count, send) {
    const inputs = Array.from({ length: count }, () => field(() => send(inputs.map(({ value }) => value))));
    return div("row", make("span"), ...inputs, button("Free", () => send(["", ""]), "Let this change again"));
  }
  const lengthRow = (number) => row(1, ([text]) => link.send("type_length", { number, text }));
  const pivotRow = (pivot) => row(2, ([x, y]) => link.send("type_pivot", { pivot, x, y }));

  function showRow(made, { name, color, texts, held, typed }) {
    say(made.firstChild, name);
    made.firstChild.style.borderColor = color ?? "transparent";
    made.classList.toggle("held", held);
    made.lastChild.ariaLabel = `Free ${name}`;
    made.querySelectorAll("input").forEach((input, k) => {
      Object.assign(input, { ariaLabel: texts.length > 1 ? `${"xy"[k]} of ${name}` : name, disabled: typed === false });
      fill(input, texts[k]);
    });
  }

  function showEffort({ points, axes, text, rocks }) {
    const [xs, ys] = [0, 1].map((k) => points.map((point) => point[k]));
    const ranges = [[Math.min(...xs), Math.max(...xs)], [1.1 * Math.min(0, ...ys), 1.1 * Math.max(0, ...ys)]];
    curve = { places: points.map(plot.drawAxes(ranges, axes)), rocks };
    redraw(plot.marks, "path", [{ class: "curve", d: `M${curve.places.join("L")}` }, { class: "now" }]);
    say(needs, text);
    showFrame();
  }

  // A dot on the curve keeps pace with the machine.
  function showFrame() {
    const { captions } = stage.picture;
    if (!curve || !captions || !stage.isLettered) return;
    const phase = (stage.frame % captions.length) / captions.length;
    const share = curve.rocks ? (1 - Math.cos(2 * Math.PI * phase)) / 2 : phase;
    set(plot.marks.lastChild, { d: `M${curve.places[Math.round(share * (curve.places.length - 1))]}h0` });
  }
  stage.onFrame = showFrame;

  return {
    element: div("controls", none, forces, sizes),
    show(numbers, units) {
      const unit = units && ` (${units})`;
      [none.hidden, sizes.hidden, forces.hidden] = [numbers.pivots.length > 0, !numbers.pivots.length, !numbers.effort];
      say(lengthsTitle, `Lengths from hole to hole${unit}`);
      say(pivotsTitle, `Fixed pivots, as x and y${unit}`);
      children(lengths, numbers.lengths.length, lengthRow).forEach((made, k) => showRow(made, numbers.lengths[k]));
      children(pivots, numbers.pivots.length, pivotRow).forEach((made, k) => showRow(made, numbers.pivots[k]));
      if (numbers.effort) showEffort(numbers.effort);
    },
  };
}
