// The map: zooming, moving, and which dots stand out.
const map = byId("map");
const dots = new Map([...document.querySelectorAll("#map > path")].map((dot) => [Number(dot.dataset.row), dot]));
const view = map?.viewBox.baseVal;
const full = map && { width: view.width, height: view.height };
const FEW = 200; // so many found bridges, or fewer, are drawn large
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function move(dx, dy) {
  view.x = Math.min(Math.max(view.x + dx, 0), full.width - view.width);
  view.y = Math.min(Math.max(view.y + dy, 0), full.height - view.height);
}

function centreOnChosen() {
  if (!byId("chosen").getAttribute("d")) return;
  const dot = byId("chosen").getBBox();
  move(dot.x + dot.width / 2 - view.x - view.width / 2, dot.y + dot.height / 2 - view.y - view.height / 2);
}

function zoom(factor) {
  const part = Math.min(Math.max(view.width / full.width / factor, 1 / 256), 1);
  const [dx, dy] = [(view.width - part * full.width) / 2, (view.height - part * full.height) / 2];
  [view.width, view.height] = [part * full.width, part * full.height];
  move(dx, dy);
  centreOnChosen();
  map.classList.toggle("zoomed", part < 1);
  map.style.setProperty("--part", part); // marks keep their size on the screen
}

function showOnMap(bridge) {
  byId("chosen")?.setAttribute("d", dots.get(bridge?.row)?.getAttribute("d") ?? "");
  if (map) centreOnChosen();
}

function highlightOnMap(rows, isNarrowed) {
  map?.classList.toggle("few", isNarrowed && rows.size <= FEW);
  for (const [row, dot] of dots) dot.classList.toggle("faded", !rows.has(row));
}

function setUpMap() {
  let dragged = 0;
  const colour = () => (byId("atlas").className = `by-${byId("colour").value}`);
  byId("zoom-in").onclick = () => zoom(2);
  byId("zoom-out").onclick = () => zoom(0.5);
  byId("colour").onchange = colour;
  addEventListener("pageshow", () => setTimeout(colour));
  map.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || !map.classList.contains("zoomed")) return;
    event.preventDefault();
    move(...ARROWS[event.key].map((sign) => (sign * view.width) / 5));
  });
  map.addEventListener("pointerdown", () => (dragged = 0));
  map.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    const scale = map.getScreenCTM().a;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    move(-event.movementX / scale, -event.movementY / scale);
  });
  map.addEventListener("click", (event) => {
    if (dragged < 5 && event.target.dataset.row) showBridge(bridges[event.target.dataset.row], () => map);
  });
}

if (map) setUpMap();
