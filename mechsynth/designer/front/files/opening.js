// Opening a file. If it cannot be read, a window shows its columns and asks what they are.
import { say } from "../../../views/widgets/dom.js";
import { controlsPanel, menu } from "../panels/controls.js";
import { button, dialog, div, folded, make, primary, sentence } from "../panels/html.js";

const PART = 2 ** 21; // Jupyter's socket refuses a message of 10 MB

export function opening(desk, { sections, meanings, most_bytes: mostBytes }) {
  const { link } = desk;
  let [last, fields, menus, shownColumns] = [null, {}, [], ""];

  async function read(file, fields = {}) {
    // Python refuses a file that is too large by its size, and needs only to see its start.
    const sent = file.size > mostBytes ? PART : file.size;
    const bytes = await file.slice(0, sent).arrayBuffer().catch(() => null);
    if (!bytes) return desk.complain(`${file.name} has changed or is gone. Open it again`);
    for (let start = 0; start < sent; start += PART) {
      link.send("part", { start }, { buffers: [bytes.slice(start, start + PART)] });
    }
    link.send("open", { name: file.name, size: file.size, fields, to: file === last ? link.name : "" });
  }

  function open(file) {
    if (!file) return;
    if (file.type.startsWith("image/") && !/svg|dxf|dwg/.test(file.type)) return desk.photo.open(file);
    [last, shownColumns] = [file, ""];
    fields = Object.fromEntries([...sections.reading, ...sections.more_reading].map(({ name }) => [name, ""]));
    read(file);
  }

  const picker = make("input", { type: "file", hidden: true, ariaLabel: "file" });
  picker.onchange = () => {
    open(picker.files[0]);
    picker.value = "";
  };
  const [why, table] = [div("why"), make("table")];
  const question = make("p", {}, "Choose what each column holds. A path needs x and y. Poses also need the angle of the body.");
  const panels = [sections.reading, sections.more_reading].map((own) => controlsPanel(own, (name, value) => (fields[name] = value)));
  const form = dialog(
    "How should this file be read?",
    [why, question, div("scrolled", table), panels[0].element, folded("More ways to read it", panels[1].element)],
    [primary(button("Read the file", () => read(last, { ...fields, columns: chosenColumns() })))],
  );
  const again = Object.assign(button("Read it another way…", () => form.showModal()), { hidden: true });

  // Menus that nobody has touched say nothing, so the reader's own guesses stand.
  function chosenColumns() {
    if (menus.every(({ value, dataset }) => value === dataset.guess)) return "";
    return menus.flatMap(({ value }, k) => (value ? [`${value}=${k + 1}`] : [])).join(",");
  }

  function showColumns(columns) {
    menus = columns.map(({ meaning }, k) => {
      const select = Object.assign(menu(meanings, () => {}), { ariaLabel: `column ${k + 1}` });
      select.value = select.dataset.guess = meanings.some(([value]) => value === meaning) ? meaning : "";
      return select;
    });
    const line = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
    const rows = (columns[0]?.cells ?? []).map((_, row) => line("td", columns.map(({ cells }) => cells[row])));
    table.replaceChildren(line("td", menus), line("th", columns.map(({ name }) => name)), ...rows);
    question.hidden = !columns.length;
  }

  return {
    open,
    read,
    again,
    elements: [button("Open…", () => picker.click(), "Open a table, a drawing, a saved design or a photo"), picker],
    dialog: form,
    onRead({ columns, error }) {
      if (JSON.stringify(columns) !== shownColumns) showColumns(columns);
      shownColumns = JSON.stringify(columns);
      for (const panel of panels) panel.show({ ...fields, curve: columns.length ? undefined : fields.curve });
      say(why, error && sentence(error));
      again.hidden = false;
      if (!error) form.close();
      else if (!form.open) form.showModal();
    },
  };
}
