// The alternatives, as small pictures.
import { add, children } from "../../../views/widgets/dom.js";
import { div, make } from "./html.js";
import { View, drawShapes, unpacked } from "../stage/view.js";

const SMALL = [148, 96];
const ENLARGED = 2.2; // drawn this much larger and shrunk, which thins the lines

export function offersPanel({ link }) {
  const element = Object.assign(div("offers"), { role: "group", ariaLabel: "alternatives" });

  function card(number) {
    const made = make("button", { type: "button", onclick: () => link.send("pick", { number }) });
    add(made, "svg", { width: SMALL[0], height: SMALL[1], viewBox: `0 0 ${SMALL.map((x) => x * ENLARGED)}` });
    made.append(make("b"), make("small"));
    return made;
  }

  function show(offers) {
    children(element, offers.length, card).forEach((made, k) => {
      const offer = offers[k];
      const [svg, name, facts] = made.children;
      const view = Object.assign(new View(), { size: SMALL.map((x) => x * ENLARGED) });
      view.fit(offer.extent, 10);
      drawShapes(svg, unpacked(offer), 0, view);
      if (offer.shown && made.ariaPressed !== "true") {
        const [card, row] = [made, element].map((each) => each.getBoundingClientRect());
        element.scrollLeft += Math.max(card.right - row.right, 0) + Math.min(card.left - row.left, 0);
      }
      made.ariaPressed = offer.shown;
      made.className = offer.verified ? "" : "unsound";
      made.title = offer.verified ? "" : "This design has not been verified for the current task.";
      name.textContent = offer.type;
      facts.textContent = offer.text;
    });
  }
  return { element, show };
}
