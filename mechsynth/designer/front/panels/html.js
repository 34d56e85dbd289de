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
