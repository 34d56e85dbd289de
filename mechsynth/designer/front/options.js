// The mechanism, the aim and the limits.
import { children } from "../../views/widgets/dom.js";
import { BOX_NAMES } from "./handles.js";
import { button, div, field, fill, make } from "./html.js";

const GROUPS = {
  Mechanism: [
    ["mechanism", "Mechanism", "auto offers the best of each"],
    ["linkage", "Input", "any lets the input only rock"],
    ["aim", "Least error as", "built allows for misplaced holes"],
    ["closed", "Closed path", "the point keeps to the path all through the turn"],
    ["units", "Units", "what the numbers stand for; none is converted"],
  ],
  Limits: [
    ["min_transmission", "Transmission ≥ (°)", "0 turns it off"],
    ["max_ratio", "Link ratio ≤", "longest to shortest; 0 turns it off"],
    ["tolerance", "Holes off by", "a standard deviation, in the task's units"],
    ["reverses_at", "Reverses at rows", "where the rocker or slider turns back, as 1,2"],
    ["effort", "Effort", "so many times as many starts"],
  ],
  Kit: [
    ["kit", "Stacks as a kit", "only linkages whose links can be stacked on screws"],
    ["screw", "Screw", ""],
    ["thickness", "Thickness (mm)", "or as 1/8in"],
    ["kerf", "Kerf (mm)", "the width of the laser's cut"],
  ],
};
const FLAGS = ["closed", "kit"];

export function optionsPanel({ link }, choices) {
  const inputs = {};
  function control([name, label, title]) {
    const change = (value) => link.send("set_option", { name, value });
    const input = (inputs[name] = choices[name]
      ? make("select", { onchange: () => change(input.value) }, ...choices[name].map((x) => new Option(x)))
      : field(change, FLAGS.includes(name) ? { type: "checkbox" } : {}));
    input.ariaLabel = label;
    return make("label", { title }, label, input);
  }
  const groups = Object.values(GROUPS).map((own) => div("group", ...own.map(control)));
  const boxList = div("group boxes");
  let boxes = [];

  function boxRow(k) {
    const change = (box) => link.send("set_box", { name: boxes[k].name, number: boxes[k].number, box });
    return div("box", make("label", {}, make("span"), field(change)), button("×", () => change(""), "Remove the box"));
  }

  return {
    element: div("options", ...groups, boxList),
    show(options) {
      if (![...inputs.units.options].some(({ value }) => value === options.units)) {
        inputs.units.add(new Option(options.units || "none", options.units));
      }
      for (const [name, input] of Object.entries(inputs)) fill(input, options[name]);
      inputs.tolerance.placeholder = options.usual_tolerance;
      for (const name of ["screw", "thickness", "kerf"]) inputs[name].disabled = !options.kit;
    },
    showBoxes(latest) {
      boxes = latest;
      children(boxList, boxes.length, boxRow).forEach((row, k) => {
        row.querySelector("span").textContent = BOX_NAMES[boxes[k].name];
        fill(row.querySelector("input"), boxes[k].text);
      });
    },
  };
}
