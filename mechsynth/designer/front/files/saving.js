// Downloads: the work, the drawings, the kit with its preview, and the task for the command line.
import { say } from "../../../views/widgets/dom.js";
import { assign, button, dialog, div, folded, make, primary, sentence } from "../panels/html.js";

const LONGEST_SAVE = 3000; // milliseconds, after which the browser saves its own copy
const VIEWS = ["The assembled kit", "Each screw, seen from the side"];

function saveAs(name, parts) {
  const href = URL.createObjectURL(new Blob(parts));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saving({ link, model }) {
  const ask = (what) => link.send("download", { what, to: link.name });
  let awaited; // the timer of a Save that Python has yet to answer
  function save() {
    awaited ??= setTimeout(() => saveWork([model.get("work")]), LONGEST_SAVE);
    ask("design");
  }
  function saveWork(parts) {
    if (awaited) saveAs("design.json", parts);
    awaited = clearTimeout(awaited);
  }

  const [pictures, about, warnings] = [div("pictures"), make("p"), div("why")];
  const download = primary(button("Download the kit", () => ask("kit")));
  const preview = dialog("Your kit", [pictures, about, warnings], [download]);
  const building = [
    button("Drawings", () => ask("drawings"), "Download the drawings, the motion and a one-page sheet"),
    primary(button("Kit…", () => link.send("preview", { to: link.name }), "See the parts stacked, and download them")),
  ];
  const [command, task] = [make("code", { className: "command" }), button("", () => ask("task"))];
  const commandLine = folded("The same task in a terminal", div("bar", task, command));

  return {
    save: button("Save", save, "Download your work as design.json, which you can open again"),
    building: div("bar building", ...building),
    dialog: preview,
    commandLine,
    onFile({ name }, buffers) {
      if (name === "design.json") return saveWork(buffers);
      saveAs(name, buffers);
      preview.close();
    },
    onPreview(kit) {
      const figure = (svg, k) => {
        const image = make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: VIEWS[k] });
        return make("figure", {}, image, make("figcaption", {}, VIEWS[k]));
      };
      pictures.replaceChildren(...kit.pictures.map(figure));
      say(about, `${kit.text} The download has files to cut or print, a shopping list, and the steps to assemble it.`);
      say(warnings, kit.warnings.map(sentence).join("\n"));
      if (!preview.open) preview.showModal();
    },
    show(picture, panel, outcome) {
      for (const each of building) assign(each, { disabled: !picture.verified });
      if (outcome.error && preview.open) preview.close();
      say(command, panel.command);
      say(task, `Download ${panel.task}`);
      assign(commandLine, { hidden: !panel.task });
    },
    onSend: () => assign(download, { disabled: link.doing === "download" }),
  };
}
