// One bridge with all its projects, shown under the map.
function showBridge(bridge) {
  const facts = [
    bridge.year_built && `Built in ${bridge.year_built}.`,
    `${whole(bridge.deck_area_m2)} m² of deck.`,
    `${whole(bridge.vehicles_per_day)} vehicles a day.`,
    `Rated: ${bridge.ratings}.`,
    !data.complete && "Its later projects may be in projects.csv only.",
  ];
  const rows = [byId("bridges").tHead.cloneNode(true), bridgeRows({ bridge, projects: bridge.projects })];
  const back = () => (byId("bridges").querySelector(`[value="${bridge.row}"]`) ?? byId("search")).focus();
  byId("bridge").replaceChildren(
    element("h3", [bridge.place]),
    element("p", [facts.filter(Boolean).join(" ")]),
    element("table", rows, { className: "bridges" }),
    element("button", ["Back to the list"], { onclick: back }),
  );
  showOnMap(bridge);
  (byId("map") ?? byId("bridge")).scrollIntoView();
  byId("bridge").focus({ preventScroll: true });
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("td > button")) showBridge(bridges[target.value]);
});
