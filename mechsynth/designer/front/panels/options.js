// The options of the motion and of the kit, and the sides of the boxes.
import { children, say } from "../../../views/widgets/dom.js";
import { controlsPanel } from "./controls.js";
import { button, div, field, fill, folded, make } from "./html.js";

const SIDES = ["left", "right", "bottom", "top"];

export function optionsPanel({ link }, { sections, boxes: boxNames }) {
  const change = (name, value) => link.send("set_option", { name, value });
  const panels = ["motion", "more_motion", "build", "more_build", "load"].map((name) => controlsPanel(sections[name], change));
  const [motion, moreMotion, build, moreBuild, load] = panels.map(({ element }) => element);
  const moreOnTheKit = folded("More about the parts", moreBuild);
  const boxList = div("controls");
  let boxes = [];

  function boxRow(k) {
    const which = () => ({ name: boxes[k].name, number: boxes[k].number });
    const inputs = SIDES.map(() => field(() => link.send("type_box", { ...which(), texts: inputs.map(({ value }) => value) })));
    const sides = SIDES.map((side, n) => make("label", {}, make("small", {}, side), inputs[n]));
    const remove = button("Remove", () => link.send("set_box", { ...which(), box: "" }));
    return div("control box", div("head", make("b"), remove), make("small", {}, "An empty side has no end."), div("bar", ...sides));
  }

  return {
    motion: div("", motion, boxList, folded("Limits and search", moreMotion)),
    build: div("", build, moreOnTheKit),
    load,
    show(options, latest) {
      for (const panel of panels) panel.show(options);
      motion.querySelector("[value=lever]").hidden = options.linkage !== "actuator";
      moreOnTheKit.hidden = !options.kit;
      boxes = latest;
      children(boxList, boxes.length, boxRow).forEach((row, k) => {
        const title = `“${boxNames[boxes[k].name]}” box`;
        say(row.querySelector("b"), title);
        row.querySelector("button").ariaLabel = `Remove the ${title}`;
        row.querySelectorAll("input").forEach((input, n) => fill(input, boxes[k].texts[n]));
      });
    },
  };
}
