// How good the design is, what is wrong with it, and what is going on.
import { say } from "../../../views/widgets/dom.js";
import { assign, button, div, make, primary, sentence } from "./html.js";
import { sizeOf } from "./offers.js";

const DOING = { download: "Making the files…", preview: "Stacking the kit…", part: "Uploading…", open: "Reading…" };
const PATIENCE = 8000; // milliseconds
const READABLE = 150; // milliseconds for which a number stays during a drag
const SILENT =
  "Python is not answering. Your work is kept in this browser, and Save still works. " +
  "If this lasts, reload the page or run the cell again. Then click Restore.";

export function statusPanel({ link }) {
  const [grade, miss, kind, more] = ["grade", "miss", "kind", "more"].map((className) => make("span", { className }));
  const activity = make("i", { className: "activity" });
  const [alert, notices] = [Object.assign(div("alert"), { role: "alert" }), div("notices")];
  const [advice, follow] = [make("span"), primary(button("", () => link.send(...suggested.message)))];
  const suggestion = div("suggestion", advice, follow);
  const facts = Object.assign(div("facts", div("verdict", grade, " ", miss), make("small", {}, kind, " ", more)), { role: "status" });
  let [suggested, latest, complaint, timer] = [];

  function show(picture, panel, outcome) {
    timer = clearTimeout(timer);
    if (outcome !== latest?.[2]) complaint = "";
    latest = [picture, panel, outcome];
    const { verdict, room } = picture;
    say(grade, verdict.grade);
    assign(grade, { className: `grade ${verdict.grade.toLowerCase().replace(/\W/g, "")}` });
    say(miss, verdict.miss);
    say(kind, verdict.kind);
    say(more, room ? `It needs ${sizeOf(room)}. ${verdict.facts}` : "");
    const isSilent = link.silence > (link.doing in DOING ? 4 : 1) * PATIENCE;
    const searching = panel.searching && `${sentence(panel.searching).slice(0, -1)}…`;
    say(activity, isSilent ? "" : (DOING[link.doing] ?? searching));
    const wrongs = [isSilent && SILENT, complaint, outcome.error, ...picture.defects.slice(0, 3), picture.problem];
    say(alert, wrongs.filter(Boolean).map(sentence).join("\n"));
    say(notices, [...new Set([...outcome.notices, ...panel.remarks])].map(sentence).join("\n"));
    suggested = panel.suggestion;
    assign(suggestion, { hidden: !suggested || !picture.captions });
    say(advice, suggested?.text ?? "");
    say(follow, suggested?.button ?? "");
  }
  const watch = setInterval(() => link.silence && show(...latest), 1000);

  return {
    element: facts,
    advice: div("advice", activity, suggestion),
    alert,
    notices,
    show,
    showSoon(...state) {
      if (state[0].captions) return show(...state);
      latest = state;
      timer ||= setTimeout(() => show(...latest), READABLE);
    },
    complain(text) {
      complaint = text;
      show(...latest);
    },
    stop: () => clearInterval(watch),
  };
}
