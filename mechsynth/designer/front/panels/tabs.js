// The pages beside the picture, of which one shows at a time.
import { button, div } from "./html.js";

export function tabsPanel(pages, onOpen) {
  const names = Object.keys(pages);
  const tabs = names.map((name) => Object.assign(button(name, () => open(name)), { role: "tab" }));
  const sheets = names.map((name) => Object.assign(div("sheet", pages[name]), { role: "tabpanel", ariaLabel: `${name} page` }));

  function open(wanted) {
    names.forEach((name, k) => {
      tabs[k].ariaSelected = name === wanted;
      sheets[k].hidden = name !== wanted;
    });
    onOpen(wanted);
  }
  return { elements: [Object.assign(div("tabs", ...tabs), { role: "tablist" }), ...sheets], open };
}
