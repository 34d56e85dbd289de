// Controls. Text is only ever set as text.
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const div = (className, ...children) => make("div", { className }, ...children);

export function button(text, onclick, title = "") {
  return make("button", { type: "button", textContent: text, onclick, title });
}

// What is being typed is left alone.
export function fill(input, value) {
  if (input.type === "checkbox") input.checked = value;
  else if (!(input.matches(":focus") && input.dataset.typed)) input.value = value;
}

export function field(onChange, properties = {}) {
  const input = make("input", { type: "text", spellcheck: false, ...properties });
  input.oninput = () => (input.dataset.typed = "yes");
  input.onchange = () => {
    delete input.dataset.typed;
    onChange(input.type === "checkbox" ? input.checked : input.value);
  };
  return input;
}

export const primary = (made) => Object.assign(made, { className: "primary" });

export const folded = (title, ...children) => make("details", {}, make("summary", {}, title), ...children);

// Writing what is there already would make the browser work out its styles again.
export function assign(element, properties) {
  for (const [name, value] of Object.entries(properties)) if (element[name] !== value) element[name] = value;
}

export function sentence(text) {
  const startsWithAFile = /^[^\s.]+\.\w+:/.test(text);
  return (startsWithAFile ? text[0] : text[0].toUpperCase()) + text.slice(1) + (/\n|[.?]$/.test(text) ? "" : ".");
}

// A window in front of the page. The `actions` are its buttons, besides the one that closes it.
export function dialog(title, children, actions) {
  const made = make("dialog", { ariaLabel: title }, make("h2", {}, title), ...children);
  made.append(div("bar actions", button("Close", () => made.close()), ...actions));
  return made;
}
