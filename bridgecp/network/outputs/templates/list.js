// The one selection. It is drawn from the controls alone, and the list, the map and printing all show it.
const PAGE = 25;
const choices = byId("choices").elements;
let shown = PAGE;
let isPrinting = false;

const passes = (row, names) => names.every((name) => !choices[name]?.selectedIndex || String(row[name]) === choices[name].value);
const isOfItsKind = (project) => passes(project, ["work_type"]) && (!choices.inspected.checked || project.basis === "inspection");
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b);
const needsProject = () => choices.year?.selectedIndex || choices.work_type?.selectedIndex || choices.inspected.checked;
const ORDERS = {
  year: ({ bridge, projects }) => (bridge.waits && !choices.year?.value ? data.lastOfFirstYears + 0.5 : projects[0]?.year ?? 1e9),
  cost: ({ bridge, projects }) => -(bridge.waits && !needsProject() ? bridge.cost : sum(projects.map((project) => project.cost))),
  traffic: ({ bridge }) => -bridge.vehicles_per_day,
};

function inForce() {
  const said = [...byId("choices").querySelectorAll("[data-says]")].filter((each) => each.selectedIndex || each.checked);
  const search = choices.search.value.trim() ? [`search “${choices.search.value.trim()}”`] : [];
  return [...search, ...said.map((each) => `${each.dataset.says} ${each.selectedOptions?.[0].text ?? ""}`.trim())];
}

// With nothing chosen, all bridges would fill hundreds of pages.
const scope = () => (isPrinting && !inForce().length ? "soon" : choices.show.value);

function select(found) {
  const listsOthers = !needsProject();
  const isSoon = scope() === "soon";
  const isChosen = (project) => isOfItsKind(project) && passes(project, ["year"]) && (!isSoon || project.year <= data.lastOfFirstYears);
  const name = choices.sort.value;
  const key = ORDERS[name] ?? (({ bridge }) => bridge[name]);
  const direction = choices.reverse.checked ? -1 : 1;
  return found
    .map((bridge) => ({ bridge, projects: bridge.projects.filter(isChosen) }))
    .filter(({ bridge, projects }) => projects.length || (listsOthers && (!isSoon || bridge.waits)))
    .sort((a, b) => direction * compare(key(a), key(b)) || ORDERS.cost(a) - ORDERS.cost(b));
}

function paidIn(year, found) {
  const projects = found.flatMap((bridge) => bridge.projects).filter(isOfItsKind);
  const share = (project) => paymentYears(project).filter((each) => each === year).length / project.pay_years;
  const owed = choices.work_type?.selectedIndex || choices.inspected.checked ? [] : found.map((bridge) => data.owed[bridge.row]?.[year] ?? 0);
  return sum(projects.map((project) => project.cost * share(project))) + sum(owed);
}

function totals(selection, found) {
  const said = inForce().join("; ") || (isPrinting ? choices.show.options[1].text : "");
  if (!search(choices.search.value).length) {
    return `No bridge on this page matches: ${said}. As it was read, the file names no towns, so search for a road, a river or an ID.`;
  }
  if (!selection.length) return `No bridge on this page matches: ${said}. Try fewer words or filters.`;
  const projects = selection.flatMap((each) => each.projects);
  const waiting = selection.filter(({ bridge }) => bridge.waits).length;
  const year = Number(choices.year?.value);
  return [
    `Bridges: ${whole(selection.length)}${said && ` (${said})`}.`,
    waiting && scope() !== "waiting" && `Poor or closed, and waiting: ${whole(waiting)}.`,
    projects.length && `Projects: ${whole(projects.length)}, costing ${about(sum(projects.map((each) => each.cost)))} in today's prices.`,
    year && `Paid in ${year}, with the instalments of earlier projects: ${about(paidIn(year, found))}.`,
    !isPrinting && shown < selection.length && `The first ${whole(shown)} bridges are shown.`,
  ].filter(Boolean).join(" ");
}

function update(count = PAGE) {
  shown = count;
  const found = search(choices.search.value).filter((bridge) =>
    passes(bridge, ["county", "owner"]) && (scope() !== "waiting" || bridge.waits));
  const selection = select(found);
  const table = byId("bridges");
  table.replaceChildren(table.tHead, ...selection.slice(0, isPrinting ? Infinity : shown).map(bridgeRows));
  table.hidden = !selection.length;
  byId("count").textContent = totals(selection, found);
  byId("more").hidden = byId("all").hidden = selection.length <= shown;
  highlightOnMap(new Set(selection.map(({ bridge }) => bridge.row)), inForce().length > 0);
  return selection.map(({ bridge }) => bridge);
}

function showMore(count) {
  const before = shown;
  update(count);
  byId("bridges").tBodies[before].querySelector("button").focus();
}

function showWaiting() {
  leave(() => byId("all-waiting"));
  byId("choices").reset();
  choices.show.value = "waiting";
  choices.sort.value = "traffic";
  update(Infinity);
  byId("find").scrollIntoView();
  choices.show.focus();
}

function setPrinting(printing) {
  if (printing) document.querySelectorAll("details").forEach((each) => (each.open = true));
  isPrinting = printing;
  update(shown);
}

byId("choices").oninput = () => followSearch(update());
byId("choices").onsubmit = () => false;
byId("more").onclick = () => showMore(shown + 4 * PAGE);
byId("all").onclick = () => showMore(Infinity);
byId("all-waiting")?.addEventListener("click", showWaiting);
addEventListener("pageshow", () => setTimeout(() => update(shown))); // after Back has restored the controls
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));
document.body.classList.add("scripted");
update();
