// The task's rows as numbers, a page at a time.
import { children } from "../../../views/widgets/dom.js";
import { button, div, field, fill, make } from "./html.js";

const TITLES = { crank_deg: "crank (°)", coupler_deg: "body (°)", rocker_deg: "output (°)" };

export function tablePanel({ link }, columns) {
  let table;
  const body = make("tbody");
  const turnPage = (by) => link.send("page", { page: table.first / table.page + by });
  const [earlier, later] = [button("Earlier rows", () => turnPage(-1)), button("Later rows", () => turnPage(1))];
  const append = button("Add a row", () => {
    link.send("insert", { row: table.count });
    link.send("page", { page: Math.floor(table.count / table.page) });
  });
  const titles = ["row", ...columns.map((name) => TITLES[name] ?? name), ""];
  const head = make("thead", {}, make("tr", {}, ...titles.map((title) => make("th", {}, title))));

  function line(k) {
    const send = (event, given) => link.send(event, { row: table.first + k, ...given });
    const cells = columns.map((column) => make("td", {}, field((text) => send("type_cell", { column, text }))));
    const actions = [
      button("+", () => send("insert"), "Insert a row above"),
      button("×", () => send("delete"), "Delete the row"),
    ];
    return make("tr", {}, make("th"), ...cells, make("td", {}, ...actions));
  }

  return {
    element: div(
      "table",
      make("small", {}, "Each row is one position of the machine. An empty cell may take any value."),
      div("scrolled", make("table", {}, head, body)),
      div("bar", append, earlier, later),
    ),
    show(latest) {
      table = latest;
      children(body, table.cells.length, line).forEach((row, k) => {
        row.firstChild.textContent = table.first + k + 1;
        row.querySelectorAll("input").forEach((input, column) => {
          input.ariaLabel = `${titles[column + 1]} of row ${table.first + k + 1}`;
          fill(input, table.cells[k][column]);
        });
      });
      for (const row of [head.firstChild, ...body.children]) {
        columns.forEach((name, k) => (row.children[k + 1].hidden = table.hidden.includes(name)));
      }
      earlier.hidden = !table.first;
      later.hidden = table.first + table.page >= table.count;
    },
  };
}
