// Controls from Python's list of them. Each has a label and one line of help.
import { button, div, field, fill, make } from "./html.js";

export function controlsPanel(controls, onChange) {
  const made = controls.map((control) => controlFor(control, (value) => onChange(control.name, value)));
  return {
    element: div("controls", ...made.map(({ element }) => element)),
    // A control without a value is hidden.
    show(values) {
      made.forEach(({ element, show }, k) => {
        const value = values[controls[k].name];
        element.hidden = value === undefined;
        if (value !== undefined) show(value, values.units);
      });
    },
  };
}

function controlFor({ name, label, help, kind, choices, unit }, change) {
  const input = inputFor(kind, choices, change);
  const buttons = (kind === "menu" ? [] : choices).map(([value, text]) => Object.assign(button(text, () => change(value)), { value }));
  const unitText = make("span", { className: "unit" });
  const head = make(input ? "label" : "div", { className: "head" }, make("b", {}, label));
  if (input) head.append(Object.assign(input, { ariaLabel: label, ariaDescription: help }), ...(kind === "text" ? [unitText] : []));
  const element = div("control", head, make("small", {}, help));
  element.dataset.name = name;
  if (buttons.length) element.append(Object.assign(div("bar", ...buttons), { role: "group", ariaLabel: `${label}: choices` }));

  function show(value, units) {
    if (input) fill(input, value);
    for (const each of buttons) each.ariaPressed = each.value === value;
    unitText.textContent = unit === "length" ? units : unit;
  }
  return { element, show };
}

function inputFor(kind, choices, change) {
  if (kind === "buttons") return null;
  if (kind !== "menu") return field(change, kind === "flag" ? { type: "checkbox" } : {});
  return menu(choices, change);
}

export function menu(choices, change) {
  const select = make("select", { onchange: () => change(select.value) }, ...choices.map(([value, text]) => new Option(text, value)));
  return select;
}
