// What the design is, what is wrong with it, and what is going on.
import { say } from "../../views/widgets/dom.js";
import { div, make } from "./html.js";

const DOING = { download: "Making the files…", part: "Uploading…", open: "Reading…" };
const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (text.includes("\n") ? "" : ".");

export function statusPanel({ link }) {
  const [facts, activity] = [make("span", { className: "facts" }), make("i", { className: "activity" })];
  const [alert, notices] = [Object.assign(div("alert"), { role: "alert" }), div("notices")];
  const status = Object.assign(div("", facts, " ", activity), { role: "status" });

  function show(picture, panel, outcome) {
    const parts = [];
    if (picture.facts) {
      const { type, errors, transmission } = picture.facts;
      if (errors.length) parts.push(`RMS error ${errors[0]}`, `as built ${errors[1]}`);
      parts.push(`transmission angle ${transmission}`);
      parts[0] = `${type}: ${parts[0]}`;
      parts.push(picture.verified ? "verified" : "not verified");
    }
    say(facts, parts.length ? sentence(parts.join(", ")) : "");
    say(activity, DOING[link.doing] ?? (panel.searching && `${sentence(panel.searching).slice(0, -1)}…`));
    const broken = picture.defects.length ? `it breaks a limit: ${picture.defects.join("; ")}` : "";
    say(alert, [outcome.error, broken, picture.problem].filter(Boolean).map(sentence).join("\n"));
    say(notices, outcome.notices.map(sentence).join("\n"));
  }
  return { element: div("status", status, alert, notices), show };
}
