// The tools, and Undo and Redo.
import { TOOLS } from "../stage/tools.js";
import { button, div, make } from "./html.js";

export function toolbar(desk) {
  const help = make("small", { className: "help" });
  const tools = Object.entries(TOOLS).map(([name, { key, help }]) => button(name, () => choose(name), `${help} Key: ${key}`));
  const [undo, redo] = [button("Undo", () => go(-1), "Ctrl+Z"), button("Redo", () => go(1), "Ctrl+Shift+Z")];

  function choose(tool) {
    desk.gestures.release();
    desk.tool = desk.stage.svg.dataset.tool = tool;
    help.textContent = TOOLS[tool].help;
    for (const each of tools) each.ariaPressed = each.textContent === tool;
    desk.photo.use(tool === "Photo");
    desk.onTool();
  }
  function go(steps) {
    desk.gestures.release();
    desk.link.send("go", { steps });
  }

  return {
    elements: [div("bar", undo, redo), Object.assign(div("bar", ...tools), { role: "group", ariaLabel: "tools" })],
    help,
    choose,
    onKey(event) {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if (!["z", "y"].includes(key) || event.target.dataset.typed) return;
      event.preventDefault();
      go(key === "y" || event.shiftKey ? 1 : -1);
    },
    show: (panel) => ([undo.disabled, redo.disabled] = [!panel.undo, !panel.redo]),
  };
}
