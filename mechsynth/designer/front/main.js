// The Designer's page. Python holds the task, the kinematics and the history.
import { add } from "../../views/widgets/dom.js";
import { Link } from "../../views/widgets/link.js";
import { filesPanel } from "./panels/files.js";
import { Gestures } from "./stage/gestures.js";
import { button, div, make } from "./panels/html.js";
import { offersPanel } from "./panels/offers.js";
import { optionsPanel } from "./panels/options.js";
import { playback } from "./stage/playback.js";
import { Stage } from "./stage/stage.js";
import { statusPanel } from "./panels/status.js";
import { tablePanel } from "./panels/table.js";
import { TOOLS } from "./stage/tools.js";

const KEYS =
  "Press Tab to reach a target or a pivot, and the arrow keys to move it. Hold Shift for larger steps. " +
  "With other tools than Move, the arrow keys move a cursor and Enter clicks. Escape cancels a drag. Space plays.";

function render({ model, el }) {
  const choices = model.get("choices");
  const frame = div("frame");
  const svg = add(frame, "svg", { class: "stage", tabindex: 0, role: "group", "aria-label": KEYS });
  const link = new Link(model, 3); // Python works on one while Jupyter passes on the others
  const stage = new Stage(svg, () => {
    const { extent } = stage.picture;
    outOfView.hidden = !extent || stage.view.holds(extent);
  });
  const player = playback(stage);
  const desk = { link, stage, choose, zoom, playOrPause: player.toggle };
  const gestures = new Gestures(desk);
  const [files, offers, status] = [filesPanel(desk, choices.most_bytes), offersPanel(desk), statusPanel(desk)];
  const [options, table] = [optionsPanel(desk, choices), tablePanel(desk, choices.columns)];

  const help = make("small", { className: "help" });
  const tools = Object.entries(TOOLS).map(([name, { key }]) => button(name, () => choose(name), `Key: ${key}`));
  function choose(tool) {
    gestures.release();
    desk.tool = svg.dataset.tool = tool;
    help.textContent = TOOLS[tool].help;
    for (const each of tools) each.ariaPressed = each.textContent === tool;
  }
  function zoom(factor) {
    stage.view.zoom(factor);
    stage.draw();
  }
  function go(steps) {
    gestures.release();
    link.send("go", { steps });
  }

  const [undo, redo] = [button("Undo", () => go(-1), "Ctrl+Z"), button("Redo", () => go(1), "Ctrl+Shift+Z")];
  undo.className = "undo";
  const outOfView = Object.assign(button("Show the whole linkage", () => stage.fit()), { className: "out" });
  const examples = choices.examples.map((name) => button(name, () => link.send("example", { name })));
  const welcome = div("welcome", "Sketch a shape about a quarter as wide as this grid, or try an example:", ...examples);
  frame.append(welcome, outOfView);
  const viewing = [
    button("−", () => zoom(0.8), "Zoom out"),
    button("+", () => zoom(1.25), "Zoom in"),
    button("Fit", () => stage.fit(), "Key: f"),
  ];
  const root = div(
    "mechsynth-designer tex2jax_ignore mathjax_ignore",
    div(
      "bar",
      Object.assign(div("tools", ...tools), { role: "group", ariaLabel: "tools" }),
      div("bar", undo, redo),
      div("bar", button("New", () => link.send("clear")), ...files.opener),
      files.reading,
    ),
    help,
    div(
      "columns",
      div("work", frame, div("bar", ...player.controls, ...viewing), status.element, offers.element),
      div("side", options.element, files.downloads),
    ),
    table.element,
    make("details", {}, make("summary", {}, "Keyboard"), make("small", {}, KEYS)),
    files.commandLine,
  );
  // JupyterLab would otherwise take these keys for the notebook.
  root.dataset.lmSuppressShortcuts = "true";
  root.onkeydown = (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (!["z", "y"].includes(key) || event.target.dataset.typed) return;
    event.preventDefault();
    go(key === "y" || event.shiftKey ? 1 : -1);
  };
  frame.ondragover = (event) => event.preventDefault();
  frame.ondrop = (event) => {
    event.preventDefault();
    files.open(event.dataTransfer.files[0]);
  };
  el.append(root);

  const state = () => ["picture", "panel", "outcome"].map((name) => model.get(name));
  let [shownPanel, fitted, wasBlank] = [];
  function show() {
    const [picture, panel, outcome] = state();
    link.heard();
    if (!link.doing && !stage.held?.down) stage.held = null;
    stage.show(picture);
    // The design for a file that was just opened is fitted too, unless the view was moved meanwhile.
    if (outcome.fit === "found" ? fitted === svg.dataset.view && !gestures.busy : outcome.fit) {
      stage.fit(picture.facts ? 0 : 0.25);
      fitted = svg.dataset.view;
    }
    const isBlank = !picture.extent && !panel.table.count;
    if (isBlank !== wasBlank && (wasBlank === undefined || outcome.fit || desk.tool === "Move")) {
      choose(isBlank ? "Sketch" : "Move");
    }
    welcome.hidden = !(wasBlank = isBlank);
    player.show(picture);
    status.show(picture, panel, outcome);
    files.show(picture, panel);
    options.showBoxes(picture.boxes);
    if (panel === shownPanel && !outcome.error) return;
    options.show(panel.options);
    table.show(panel.table);
    offers.show((shownPanel = panel).offers);
    [undo.disabled, redo.disabled] = [!panel.undo, !panel.redo];
  }
  link.onSend = () => {
    root.dataset.waiting = Boolean(link.doing);
    status.show(...state());
  };

  const sizes = new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    stage.view.size = [contentRect.width, contentRect.height];
    if (fitted === undefined) stage.fit(stage.picture.facts ? 0 : 0.25);
    fitted ??= svg.dataset.view;
    stage.draw();
  });
  // Every change that Python makes comes with a new outcome.
  const stopListening = link.listen({ "change:outcome": show, "msg:custom": files.save });
  show();
  link.onSend();
  fitted = undefined;
  sizes.observe(frame);
  return () => {
    gestures.cancel();
    player.stop();
    sizes.disconnect();
    stopListening();
  };
}

export default { render };
