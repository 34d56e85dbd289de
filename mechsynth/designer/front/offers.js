// The alternatives, as small pictures.
import { add, children, resize, set } from "../../views/widgets/dom.js";
import { div, make } from "./html.js";
import { View, unpacked } from "./view.js";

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
      const [offer, [svg, name, facts]] = [offers[k], made.children];
      const view = Object.assign(new View(), { size: SMALL.map((x) => x * ENLARGED) });
      const shapes = unpacked(offer);
      view.fit(offer.extent, 10);
      resize(svg, "path", shapes.length).forEach((path, j) =>
        set(path, { style: shapes[j].css, d: shapes[j].path(0, view) }),
      );
      if (offer.shown && made.ariaPressed !== "true") {
        const [card, row] = [made, element].map((each) => each.getBoundingClientRect());
        element.scrollLeft += Math.max(card.right - row.right, 0) + Math.min(card.left - row.left, 0);
      }
      made.ariaPressed = offer.shown;
      made.className = offer.verified ? "" : "unsound";
      made.title = offer.verified ? "" : "Not verified for the task as it stands";
      name.textContent = offer.type;
      const errors = offer.errors.map((error, j) => `${j ? "as built" : "error"} ${error}`);
      facts.textContent = [...errors, offer.size, `${offer.links} links`].join("\n");
    });
  }
  return { element, show };
}
