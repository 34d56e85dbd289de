// Making, reusing and animating SVG elements.
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function add(parent, tag, attributes = {}) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  set(element, attributes);
  return element;
}

// Writing what is there already would make the browser lay the page out again.
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

export function say(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

// Children are reused, so that none flickers or loses the focus. `create` is given a new one's index.
export function children(parent, count, create) {
  while (parent.children.length > count) parent.lastChild.remove();
  while (parent.children.length < count) parent.append(create(parent.children.length));
  return [...parent.children];
}

// One child for each item. An item holds its child's attributes, and may hold its `text`.
export function redraw(group, tag, items) {
  children(group, items.length, () => add(group, tag)).forEach((child, k) => {
    const { text = "", ...attributes } = items[k];
    set(child, attributes);
    say(child, text);
  });
}

// Calls `advance` with the seconds since the last screen frame. Returns the function that stops it.
export function everyFrame(advance) {
  let before;
  let request = requestAnimationFrame(function tick(now) {
    request = requestAnimationFrame(tick);
    advance(Math.min(now - (before ?? now), 100) / 1000);
    before = now;
  });
  return () => cancelAnimationFrame(request);
}
