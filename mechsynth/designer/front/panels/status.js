// What the design is, what is wrong with it, and what is going on.
import { say } from "../../../views/widgets/dom.js";
import { div, make } from "./html.js";

const DOING = { download: "Making the files…", part: "Uploading…", open: "Reading…" };
const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (/\n|[.?]$/.test(text) ? "" : ".");

export function statusPanel({ link }) {
  const [facts, activity] = [make("span", { className: "facts" }), make("i", { className: "activity" })];
  const [alert, notices] = [Object.assign(div("alert"), { role: "alert" }), div("notices")];
  const status = Object.assign(div("", facts, " ", activity), { role: "status" });

  function show(picture, panel, outcome) {
    say(facts, picture.facts);
    say(activity, DOING[link.doing] ?? (panel.searching && `${sentence(panel.searching).slice(0, -1)}…`));
    const broken = picture.defects.length ? `this design breaks a limit: ${picture.defects.join("; ")}` : "";
    say(alert, [outcome.error, broken, picture.problem].filter(Boolean).map(sentence).join("\n"));
    say(notices, outcome.notices.map(sentence).join("\n"));
  }
  return { element: div("status", status, alert, notices), show };
}
