// Numbered pins for what a plan builds, and the names of districts, placed so that none overlap.

const PIN_PX = 24;
const MOST_PINS = 80; // with more in view, the sites are dots alone

/** The nearest spot to `point` that is inside the map and clear of every spot taken. */
function freeSpot(point, taken, size) {
  const inside = L.bounds([PIN_PX / 2, PIN_PX / 2], size.subtract([PIN_PX / 2, PIN_PX / 2]));
  for (let ring = 0; ring < 8; ring++) {
    for (let step = 0; step < Math.max(1, 10 * ring); step++) {
      const angle = (2 * Math.PI * step) / (10 * ring || 1);
      const spot = point.add(L.point(Math.sin(angle), -Math.cos(angle)).multiplyBy(ring * PIN_PX * 0.9));
      if (inside.contains(spot) && taken.every((other) => other.distanceTo(spot) >= PIN_PX)) return spot;
    }
  }
  return point;
}

function marker(map, spot, content, options) {
  const icon = L.divIcon({ html: content, className: "pin", iconSize: null });
  return L.marker(map.containerPointToLatLng(spot), { icon, pane: "pins", ...options });
}

function pinLayer(map, built, choose) {
  const layer = L.layerGroup(), taken = [], size = map.getSize();
  const inView = built.filter((site) => map.getBounds().contains(placeOf(site)));
  for (const site of inView.length > MOST_PINS ? [] : inView) {
    const point = map.latLngToContainerPoint(placeOf(site));
    const spot = freeSpot(point, taken, size);
    taken.push(spot);
    const kind = site.kind === "existing" ? "upgraded" : "new";
    const badge = html("span", { class: `badge ${kind}`, "data-pin": site.site_id }, String(site.number || "+"));
    const pin = marker(map, spot, badge, { title: site.name }).addTo(layer);
    pin.on("click", () => choose(site));
    pin.on("keypress", (event) => event.originalEvent.key === "Enter" && choose(site));
    drawLines([placeOf(site), pin.getLatLng()], { colour: INK, weight: 1 }, "sites").addTo(layer);
  }

  const boxes = taken.map((spot) => L.bounds(spot.subtract([12, 12]), spot.add([12, 12])));
  const hasRoom = ({ name, width_m }) => name && width_m * 2 ** map.getZoom() > 6 * name.length;
  for (const { name, x, y } of districts.filter(hasRoom)) {
    const centre = map.latLngToContainerPoint([y, x]), half = [3.3 * name.length + 4, 8];
    const box = [0, -22, 22]
      .map((down) => L.bounds(centre.add([0, down]).subtract(half), centre.add([0, down]).add(half)))
      .find((each) => L.bounds([0, 0], size).contains(each) && !boxes.some((other) => other.overlaps(each)));
    if (!box) continue;
    boxes.push(box);
    const label = html("span", { class: "district" }, name);
    marker(map, box.getCenter(), label, { interactive: false, keyboard: false }).addTo(layer);
  }
  return layer;
}
