// What canvas.py describes, as Leaflet's layers. The map is in the study's own CRS, in metres.

const asBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
const frame = asBounds(data.frame);
const districts = data.districts; // the report's pins.js writes their names
const OUTSIDE = "#e9e7e1";

/** From the bottom up. Each switch has a pane of its name, and dots lie above all lines. */
const PANES = [
  "ground", "wealth", "people", "flood", "unknown", "water", "homes", "veil", "boundary", "roads", "spans",
  "wealth-dots", "people-dots", "candidate-dots", "existing-dots", "chosen", "pins",
];

/** White where the pictures reach, so that "not drawn" does not look like "dry". */
function groundLayer() {
  const style = { stroke: false, fillColor: "#ffffff", fillOpacity: 1, pane: "ground", interactive: false };
  return L.rectangle(asBounds(data.pictured), style);
}

function veilLayer() {
  const far = frame.pad(500);
  const world = [far.getSouthWest(), far.getNorthWest(), far.getNorthEast(), far.getSouthEast()];
  const style = { stroke: false, fillColor: OUTSIDE, fillOpacity: 0.5, pane: "veil", interactive: false };
  return L.polygon([world, ...linesOf(data.outline)], style);
}

function lineLayers({ lines, colour, weight, dash, casing }, pane) {
  const points = linesOf(lines), style = { pane, interactive: false };
  if (casing) style.lineCap = "square"; // a short bridge must not look like a site
  return [
    ...(casing ? [L.polyline(points, { ...style, color: "#ffffff", weight: weight + 2 })] : []),
    L.polyline(points, { ...style, color: colour, weight, dashArray: dash }),
  ];
}

function dotLayers({ dots, colour, rim = "#ffffff", radius }, pane) {
  const style = { radius, fullRadius: radius, color: rim, weight: 1, fillColor: colour, fillOpacity: 1, pane, interactive: false };
  return dots.map(([x, y]) => L.circleMarker([y, x], style));
}

function leafletLayer({ switch: pane, picture, marks }) {
  return L.layerGroup([
    ...(picture ? [L.imageOverlay(picture.url, asBounds(picture.bounds), { pane })] : []),
    ...(pane === "boundary" ? [veilLayer()] : []),
    ...marks.filter((mark) => mark.lines).flatMap((mark) => lineLayers(mark, pane)),
    ...marks.filter((mark) => mark.dots).flatMap((mark) => dotLayers(mark, `${pane}-dots`)),
  ]);
}
