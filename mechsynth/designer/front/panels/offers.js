// The designs to choose from: as dots in a plot of miss against size, and as small pictures.
import { add, children, say, set } from "../../../views/widgets/dom.js";
import { View, apart, drawShapes, unpacked } from "../stage/view.js";
import { CHART_WIDTH, chart } from "./chart.js";
import { div, make } from "./html.js";

const SMALL = [140, 84];
const ENLARGED = 2.4; // drawn this much larger and shrunk, which thins the lines
const DOT = 9;

export const sizeOf = (room) => (room ? `${room.sides.join(" × ")} ${room.units}`.trim() : "");

export function offersPanel({ link }) {
  const none = make("p", {}, "The designs for your task will appear here. You can then pick the one that you like best.");
  const figure = div("figure");
  const plot = chart(figure, "miss against size");
  figure.append(make("small", {}, "Each dot is a design. Small and exact is at the lower left."));
  const list = Object.assign(div("offers"), { role: "group", ariaLabel: "designs" });
  const pick = (number) => link.send("pick", { number });

  function card(number) {
    const made = make("button", { type: "button", onclick: () => pick(number) });
    add(made, "svg", { viewBox: `0 0 ${SMALL.map((x) => x * ENLARGED)}` });
    made.append(make("b"), make("small"));
    return made;
  }

  function showCard(made, offer, number) {
    const [svg, name, facts] = made.children;
    const view = Object.assign(new View(), { size: SMALL.map((x) => x * ENLARGED) });
    if (offer.extent) view.fit(offer.extent, 10);
    drawShapes(svg, unpacked(offer), 0, view);
    made.ariaPressed = offer.shown;
    made.className = offer.verified ? "" : "unsound";
    made.title = offer.name + (offer.verified ? "" : ". It breaks a limit, or was made before your last change.");
    say(name, `${number + 1}. ${sizeOf(offer.room)}`);
    say(facts, offer.miss || offer.name);
  }

  function dot() {
    const made = add(plot.marks, "g", { role: "button", tabindex: 0 });
    add(made, "circle", { r: DOT });
    add(made, "text", { y: 4 });
    made.onkeydown = ({ key }) => key === "Enter" && made.onclick();
    return made;
  }

  function showPlot(offers) {
    const plotted = offers.map((offer, number) => ({ ...offer, number })).filter(({ room, percent }) => room && percent !== null);
    figure.hidden = plotted.length < 2;
    if (figure.hidden) return;
    const points = plotted.map(({ room, percent }) => [Math.max(...room.sides.map(Number)), percent]);
    const [sizes, misses] = [0, 1].map((k) => points.map((point) => point[k]));
    const ranges = [[0.9 * Math.min(...sizes), 1.08 * Math.max(...sizes)], [0, 1.15 * Math.max(...misses)]];
    const { units } = plotted[0].room;
    const places = fannedOut(points.map(plot.drawAxes(ranges, [`size of the machine${units && ` (${units})`}`, "miss (%)"])));
    children(plot.marks, plotted.length, dot).forEach((made, k) => {
      const { number, shown, verified } = plotted[k];
      const looks = verified ? "dot" : "dot unsound";
      set(made, { transform: `translate(${places[k]})`, class: looks, "aria-pressed": shown, "aria-label": `design ${number + 1}` });
      say(made.lastChild, number + 1);
      made.onclick = () => pick(number);
    });
  }

  return {
    element: div("designs", none, figure, list),
    show(offers) {
      none.hidden = offers.length > 0;
      children(list, offers.length, card).forEach((made, k) => showCard(made, offers[k], k));
      showPlot(offers);
    },
  };
}

// A dot that would hide another moves right until both can be clicked. Its height stays true.
function fannedOut(places) {
  const done = [];
  for (const [x, y] of places) {
    const tries = Array.from({ length: 60 }, (_, k) => [x + 2 * k, y]).filter(([at]) => at < CHART_WIDTH - DOT);
    done.push(tries.find((at) => done.every((other) => apart(at, other) > 1.5 * DOT)) ?? [x, y]);
  }
  return done;
}
