// The Designer's page. Python holds the task, the kinematics and the history.
import { Link } from "../../views/widgets/link.js";
import { keeping } from "./files/keeping.js";
import { opening } from "./files/opening.js";
import { saving } from "./files/saving.js";
import { button, div, make } from "./panels/html.js";
import { numbersPanel } from "./panels/numbers.js";
import { offersPanel } from "./panels/offers.js";
import { optionsPanel } from "./panels/options.js";
import { statusPanel } from "./panels/status.js";
import { tablePanel } from "./panels/table.js";
import { tabsPanel } from "./panels/tabs.js";
import { toolbar } from "./panels/toolbar.js";
import { framing } from "./stage/framing.js";
import { Gestures } from "./stage/gestures.js";
import { pacing } from "./stage/pacing.js";
import { Photo } from "./stage/photo.js";
import { playback } from "./stage/playback.js";
import { Stage } from "./stage/stage.js";

const KEYS =
  "Press Tab to reach a target or a pivot, and the arrow keys to move it. Hold Shift for larger steps. " +
  "With other tools than Move, the arrow keys move a cursor and Enter clicks. Escape cancels a drag. Space plays.";

function received(model) {
  const { text, points } = model.get("picture");
  return [{ ...JSON.parse(text), points }, model.get("panel"), model.get("outcome")];
}

function render({ model, el }) {
  const choices = model.get("choices");
  const [root, frame, side] = [div("mechsynth-designer tex2jax_ignore mathjax_ignore"), div("frame"), div("side")];
  const link = new Link(model, 3); // Python works on one while Jupyter passes on the others
  const stage = new Stage(frame, KEYS, choices);
  let latest = received(model);

  // The desk is what the parts share.
  const desk = { model, root, link, stage, zoom, onTool: greet };
  Object.assign(desk, { gestures: new Gestures(desk), photo: new Photo(desk) });
  const [tools, view, player, status] = [toolbar(desk), framing(desk, frame), playback(stage), statusPanel(desk)];
  const [opener, saver, keeper] = [opening(desk, choices), saving(desk), keeping(desk)];
  const [offers, options, table] = [offersPanel(desk), optionsPanel(desk, choices), tablePanel(desk, choices.columns)];
  const numbers = numbersPanel(desk, options.load);
  Object.assign(desk, { choose: tools.choose, fit: view.fit, playOrPause: player.toggle, complain: status.complain, read: opener.read });
  stage.onView = () => desk.photo.draw();

  function zoom(factor) {
    stage.view.zoom(factor);
    stage.draw();
  }

  const pages = {
    Designs: offers.element,
    Motion: options.motion,
    Build: options.build,
    Numbers: numbers.element,
    Table: div("", table.element, opener.again, saver.commandLine),
  };
  const tabs = tabsPanel(pages, (name) => {
    side.dataset.tab = name;
    stage.isLettered = name === "Numbers";
    stage.showFrame(stage.frame);
  });
  const examples = choices.examples.map(([name, title]) => button(title, () => link.send("example", { name })));
  const welcome = div(
    "welcome",
    make("b", {}, "Draw a shape here, and get a machine that draws it."),
    div("bar", "Or try an example:", ...examples),
    keeper.recent,
  );
  const viewing = [button("−", () => zoom(0.8), "Zoom out"), button("+", () => zoom(1.25), "Zoom in"), button("Fit", view.fit, "Key: f")];
  const files = div("bar", button("New", () => link.send("clear")), ...opener.elements, saver.save);
  frame.append(div("overlay", tools.help, keeper.offer, desk.photo.element, status.alert, welcome), view.element);
  side.append(...tabs.elements, status.notices);
  const work = div("work", frame, div("playing", ...player.controls, ...viewing, status.advice), status.element);
  root.append(div("page", div("bar top", files, ...tools.elements, saver.building), work, side), opener.dialog, saver.dialog);
  root.dataset.lmSuppressShortcuts = "true"; // JupyterLab would otherwise take the keys for the notebook
  root.onkeydown = tools.onKey;
  frame.ondragover = (event) => event.preventDefault();
  frame.ondrop = (event) => {
    event.preventDefault();
    opener.open(event.dataTransfer.files[0]);
  };
  el.append(root);

  let [shownPanel, isBlank] = [];
  function greet() {
    welcome.hidden = !isBlank || desk.tool !== "Sketch" || Boolean(desk.photo.placed);
  }
  const drag = pacing((picture, panel, outcome) => {
    view.show(picture, outcome);
    status.showSoon(picture, panel, outcome);
  });
  function show() {
    const [picture, panel, outcome] = (latest = received(model));
    link.heard();
    if (!picture.captions) return drag.offer(latest);
    drag.drop();
    view.show(picture, outcome);
    player.show(picture);
    status.show(picture, panel, outcome);
    saver.show(picture, panel, outcome);
    keeper.show(outcome);
    const wasBlank = isBlank;
    isBlank = !picture.extent && !panel.table.count;
    if (wasBlank === undefined || outcome.is_new || (isBlank && !wasBlank && desk.tool === "Move")) {
      tools.choose(isBlank ? "Sketch" : "Move");
    }
    greet();
    if (panel === shownPanel && !outcome.error) return;
    shownPanel = panel;
    tools.show(panel);
    offers.show(panel.offers);
    options.show(panel.options, picture.boxes);
    numbers.show(panel.numbers, picture.units);
    table.show(panel.table);
  }
  link.onSend = () => {
    if (root.dataset.waiting !== String(Boolean(link.doing))) root.dataset.waiting = Boolean(link.doing);
    status.showSoon(...latest);
    saver.onSend();
    keeper.onSend();
  };
  const answers = { file: saver.onFile, preview: saver.onPreview, read: opener.onRead };
  const stopListening = link.listen({
    "change:outcome": show, // every change that Python makes comes with a new outcome
    "msg:custom": (message, buffers) => message.to === link.name && answers[message.kind](message, buffers),
  });
  show();
  view.fit();
  tabs.open("Designs");
  return () => {
    desk.gestures.cancel();
    for (const part of [player, view, status]) part.stop();
    stopListening();
  };
}

export default { render };
