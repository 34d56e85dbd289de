// Opening, downloading, and the command.
import { say } from "../../../views/widgets/dom.js";
import { button, div, make } from "./html.js";

const PART = 2 ** 21; // Jupyter's socket refuses a message of 10 MB

export function filesPanel({ link }, mostBytes) {
  const flags = make("input", { type: "text", spellcheck: false, placeholder: "--curve 2 --scale 0.5mm" });
  let last;
  async function open(file) {
    if (!file) return;
    last = file;
    // Python refuses a file that is too large by its size, and needs only to see its start.
    const sent = file.size > mostBytes ? PART : file.size;
    const bytes = await file.slice(0, sent).arrayBuffer();
    for (let start = 0; start < sent; start += PART) {
      link.send("part", { start }, { buffers: [bytes.slice(start, start + PART)] });
    }
    link.send("open", { name: file.name, size: file.size, flags: flags.value });
  }
  const picker = make("input", { type: "file", hidden: true });
  picker.onchange = () => {
    open(picker.files[0]);
    picker.value = "";
  };
  flags.onkeydown = ({ key }) => key === "Enter" && open(last);
  const reading = make("label", { className: "reading", title: "Press Enter to read the file again" }, "Reading options", flags);
  const download = (text, what, title) => button(text, () => link.send("download", { what, to: link.name }), title);
  const downloads = [
    download("Design file", "design", "Save your work as design.json, which you can open again"),
    download("Drawings", "drawings", "Download the drawings, the motion and a one-page sheet"),
    download("Kit", "kit", "Download parts to cut or print, with steps for assembling them"),
  ];
  const command = make("code", { className: "command" });
  const task = download("", "task", "Download the task that this command reads");

  return {
    open,
    opener: [button("Open…", () => picker.click(), "Open a table, a drawing or a design file"), picker],
    reading,
    downloads: div("downloads", make("span", {}, "Download"), ...downloads),
    commandLine: div("bar", task, command),
    save({ name, to }, buffers) {
      if (to !== link.name) return;
      const href = URL.createObjectURL(new Blob(buffers));
      make("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
    show(picture, panel) {
      for (const each of downloads) each.disabled = !picture.verified;
      reading.hidden = !last;
      say(command, panel.command);
      say(task, panel.task);
      task.hidden = !panel.task;
    },
  };
}
