// The page's data, and a bridge as rows of a table. Users' text enters the page only as text nodes.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const asObjects = ({ columns, rows }) => rows.map((row) => Object.fromEntries(columns.map((name, n) => [name, row[n]])));
const bridges = asObjects(data.bridges).map((bridge, row) => ({ ...bridge, row, projects: [] }));
for (const project of asObjects(data.projects)) bridges[project.row].projects.push(project);

const HEADINGS = [...byId("bridges").tHead.rows[0].cells];
const whole = (number) => Math.round(number).toLocaleString("en-US");
const about = (sum) =>
  `${data.currency}\u00a0`.trimStart() + sum.toLocaleString("en-US", {
    minimumSignificantDigits: sum ? 3 : 1, maximumSignificantDigits: 3,
    notation: sum < 1e6 ? "standard" : "compact", compactDisplay: "long",
  });

function element(tag, children, properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function cell(column, content, note = "", properties = {}) {
  const made = element("td", [content, element("small", [note])], properties);
  made.dataset.label = HEADINGS[column].textContent;
  made.className = HEADINGS[column].className;
  return made;
}

// A payment past the horizon falls in its last year.
const paymentYears = (project) =>
  Array.from({ length: project.pay_years }, (_, n) => Math.min(project.year + n, data.lastYear));

function projectCells(project) {
  const lastPayment = paymentYears(project).at(-1);
  return [
    cell(3, project.year, project.year >= data.runOut ? "run-out" : ""),
    cell(4, project.scope, project.work_type),
    cell(5, whole(project.cost), lastPayment > project.year ? `paid ${project.year}–${lastPayment}` : ""),
    cell(6, whole(project.closure_days)),
    cell(7, whole(project.user_cost)),
    cell(8, project.basis, project.basis === "forecast" ? data.forecast : ""),
    cell(9, project.reason),
  ];
}

function whyItWaits(bridge) {
  if (!bridge.reason) return "Its projects are in projects.csv.";
  const due = bridge.due ? ` Due in ${bridge.due_year}: ${bridge.due}.` : "";
  const cost = bridge.cost === null ? "" : ` That would cost at least ${about(bridge.cost)}.`;
  return `No project by ${data.lastOfFirstYears}: ${bridge.reason}.${due}${cost}`;
}

function bridgeRows({ bridge, projects }) {
  const rows = projects.map((project) => element("tr", projectCells(project)));
  if (bridge.reason || !rows.length) {
    rows.unshift(element("tr", [element("td", [whyItWaits(bridge)], { colSpan: 7, className: "why" })]));
  }
  const name = element("button", [bridge.place], { value: bridge.row });
  const span = { rowSpan: rows.length };
  rows[0].prepend(
    cell(0, name, bridge.place === bridge.bridge_id ? "" : bridge.bridge_id, span),
    cell(1, bridge.owner || "–", "", span),
    cell(2, bridge.rating, bridge.concerns, span),
  );
  return element("tbody", rows, { className: bridge.waits ? "waits" : "" });
}
