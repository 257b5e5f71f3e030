// One bridge with all its projects, shown under the map, and the way back from it.
let chosen = null;
let cameFrom = null; // where the reader came from: how to find that control, and its height on the screen

function fillPanel(bridge) {
  chosen = bridge;
  showOnMap(bridge);
  if (!bridge) return byId("bridge").replaceChildren();
  const facts = [
    bridge.year_built && `Built in ${bridge.year_built}.`,
    `${whole(bridge.deck_area_m2)} m² of deck.`,
    `${whole(bridge.vehicles_per_day)} vehicles a day.`,
    `Rated: ${bridge.ratings}.`,
    !data.complete && "Its later projects may be in projects.csv only.",
  ];
  const rows = [byId("bridges").tHead.cloneNode(true), bridgeRows({ bridge, projects: bridge.projects })];
  const back = () => (history.state?.isAway ? history.back() : returnToOrigin());
  byId("bridge").replaceChildren(
    element("h3", [bridge.place]),
    element("p", [facts.filter(Boolean).join(" ")]),
    element("table", rows, { className: "bridges" }),
    element("button", [map && cameFrom?.find() === map ? "Back to the map" : "Back to the list"], { onclick: back }),
  );
}

const originAt = (find) => ({ find, top: find().getBoundingClientRect().top });
const scrollBackTo = ({ find, top }) => scrollBy(0, find().getBoundingClientRect().top - top);

// Before a jump within the page. It makes an entry in the history, so that Back stays in the report.
function leave(find) {
  cameFrom = originAt(find);
  if (history.state?.isAway) return;
  history.replaceState({ isOrigin: true }, "");
  history.pushState({ isAway: true }, "");
}

function returnToOrigin() {
  if (!cameFrom) return;
  scrollBackTo(cameFrom);
  cameFrom.find().focus();
}

function showBridge(bridge, findOrigin) {
  leave(findOrigin);
  fillPanel(bridge);
  (byId("map") ?? byId("bridge")).scrollIntoView();
  byId("bridge").focus({ preventScroll: true });
}

// The panel and the marker take a search's only bridge, and drop one that is no longer listed.
function followSearch(listed) {
  const isFound = listed.length === 1 && byId("search").value.trim();
  const next = isFound ? listed[0] : listed.includes(chosen) ? chosen : null;
  if (next === chosen) return;
  cameFrom = originAt(() => byId("search"));
  fillPanel(next);
  scrollBackTo(cameFrom); // the panel lies above the controls, which must stay where they are
}

document.addEventListener("click", ({ target }) => {
  if (!target.matches("td > button") || target.closest("#bridge")) return;
  const table = target.closest("table"); // the list is drawn anew at each change, so the button may go
  showBridge(bridges[target.value], () => table.querySelector(`[value="${target.value}"]`) ?? byId("search"));
});
addEventListener("popstate", ({ state }) => {
  if (state?.isOrigin) setTimeout(returnToOrigin); // after the browser's own scrolling
});
