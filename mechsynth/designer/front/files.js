// Opening, downloading, and the command.
import { say } from "../../views/widgets/dom.js";
import { button, div, make } from "./html.js";

export function filesPanel({ link }) {
  const flags = make("input", { type: "text", spellcheck: false, placeholder: "--curve 2 --scale 0.5mm" });
  let last;
  const open = (file) => file && link.upload((last = file), flags.value);
  const picker = make("input", { type: "file", hidden: true });
  picker.onchange = () => {
    open(picker.files[0]);
    picker.value = "";
  };
  flags.onkeydown = ({ key }) => key === "Enter" && open(last);
  const reading = make("label", { className: "reading", title: "Enter reads the file again" }, "Reading options", flags);
  const downloads = [
    button("Design file", () => link.download("design"), "Download design.json"),
    button("Drawings", () => link.download("drawings"), "Download the drawings, motion and sheet"),
    button("Kit", () => link.download("kit"), "Download parts that assemble, with their steps"),
  ];
  const command = make("code", { className: "command" });
  const task = button("", () => link.download("task"), "Download the task that the command reads");

  return {
    open,
    opener: [button("Open…", () => picker.click(), "A table, a drawing or a design file"), picker],
    reading,
    downloads: div("downloads", make("span", {}, "Download"), ...downloads),
    commandLine: div("bar", task, command),
    show(picture, panel) {
      for (const each of downloads) each.disabled = !picture.verified;
      reading.hidden = !last;
      say(command, panel.command);
      say(task, panel.task);
      task.hidden = !panel.task;
    },
  };
}
