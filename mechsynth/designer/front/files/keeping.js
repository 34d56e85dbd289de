// Stores the work after every change, and offers earlier work back.
import { button, div, folded, make, primary } from "../panels/html.js";
import { storeRecord, storedRecords } from "./storage.js";

// These messages change nothing that could be lost. An example or a file can be opened again.
const NO_WORK = [undefined, "part", "open", "example", "clear", "page", "cancel", "download", "preview"];
const newKey = () => Math.random().toString(36).slice(2);
const whenOf = ({ time }) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export function keeping(desk) {
  const offer = Object.assign(div("bar note restore"), { hidden: true });
  const recent = div("recent");
  let key = newKey(); // each piece of work has its own record, so a second tab overwrites nothing
  let [restoring, stored, isEdited] = [];

  function restore(record) {
    restoring = record;
    desk.read(new File([record.work], "the stored work"));
  }

  async function list() {
    const records = await storedRecords().catch(() => []);
    const buttons = records.map((record) => button(`${record.summary} (${whenOf(record)})`, () => restore(record)));
    recent.replaceChildren(...(records.length ? [folded("Earlier work in this browser", div("bar", ...buttons))] : []));
    return records[0];
  }

  list().then((last) => {
    if (!last || last.isDeclined || stored) return;
    const decline = () => (offer.hidden = true) && storeRecord({ ...last, isDeclined: true });
    const said = `This browser has your work of ${whenOf(last)}: ${last.summary}.`;
    offer.append(make("span", {}, said), primary(button("Restore", () => restore(last))), button("Not now", decline));
    offer.hidden = false;
  });

  // The page asks before it closes only while `data-unsaved` is true.
  async function keep() {
    const [work, panel, photo] = [desk.model.get("work"), desk.model.get("panel"), desk.photo.placed];
    const summary = panel.summary || (photo && "A photo");
    if (!summary || !(isEdited || photo) || (stored?.work === work && stored.photo === photo)) return;
    const record = (stored = { key, time: Date.now(), summary, work, photo });
    offer.hidden = true;
    desk.root.dataset.unsaved = true;
    try {
      await storeRecord(record);
      if (record === stored) desk.root.dataset.unsaved = false;
    } catch {
      desk.complain("this browser cannot keep your work. Click Save before you leave the page");
    }
  }
  desk.photo.onChange = keep;

  return {
    offer,
    recent,
    onSend: () => (isEdited ||= !NO_WORK.includes(desk.link.doing)),
    show(outcome) {
      if (outcome.is_new) {
        [key, stored, isEdited] = [restoring?.key ?? newKey(), null, Boolean(restoring)];
        desk.photo.set(restoring?.photo ?? null);
        list();
      }
      if (outcome.is_new || outcome.error) restoring = null;
      keep();
    },
  };
}
