// The mechanism, the aim and the limits.
import { children } from "../../../views/widgets/dom.js";
import { BOX_NAMES } from "../stage/handles.js";
import { button, div, field, fill, make } from "./html.js";

// Each option has its name in Python, its label, and a hint.
const GROUPS = [
  [
    ["mechanism", "Mechanism", "More links follow a shape more closely, but are harder to build."],
    ["linkage", "Input", "A motor needs an input that turns. A lever or a servo may rock to and fro."],
    ["aim", "Optimise for", "The holes in real parts are a little out of place."],
    ["closed", "Closed path", "The tracing point stays on the path for the whole turn."],
    ["between", "Between rows", "What the motion must do on its way from one row to the next."],
    ["actuator", "Actuator's lengths", "For a linear actuator as the input: shortest:longest, such as 400:630."],
    ["units", "Units", "This names the unit. It does not convert the numbers."],
  ],
  [
    ["min_transmission", "Least transmission angle (°)", "A linkage jams near 0°. Type 0 for no limit."],
    ["max_ratio", "Longest ÷ shortest link", "The largest ratio allowed. Type 0 for no limit."],
    ["tolerance", "Hole tolerance", "How far a real hole is typically off, in the task's unit."],
    ["reverses_at", "Output turns back at rows", "The rows where the motion reverses, such as 1,2."],
    ["effort", "Search effort", "With 2, the search takes twice as long and may find a better design."],
  ],
  [
    ["kit", "Stacks as a kit", "Offer only linkages whose links can be stacked on screws."],
    ["screw", "Screw", "The size of the screw in each joint."],
    ["thickness", "Part thickness (mm)", "You may also type inches, such as 1/8in."],
    ["kerf", "Laser's cut width (mm)", "This is also called the kerf."],
  ],
];
const CHOICE_LABELS = {
  auto: "the best of each kind",
  "crank-rocker": "turns (crank-rocker)",
  "double-crank": "turns (double-crank)",
  any: "turns or rocks",
  "": "as suits the task",
  free: "anything",
  near: "near the path",
  line: "a straight line",
  drawn: "the ideal drawing",
  built: "real parts with tolerances",
};
const choice = (value) => new Option(CHOICE_LABELS[value] ?? value, value);
const FLAGS = ["closed", "kit"];

export function optionsPanel({ link }, choices) {
  const inputs = {};
  function control([name, label, title]) {
    const change = (value) => link.send("set_option", { name, value });
    const input = (inputs[name] = choices[name]
      ? make("select", { onchange: () => change(input.value) }, ...choices[name].map(choice))
      : field(change, FLAGS.includes(name) ? { type: "checkbox" } : {}));
    input.ariaLabel = label;
    return make("label", { title }, label, input);
  }
  const groups = GROUPS.map((own) => div("group", ...own.map(control)));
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
