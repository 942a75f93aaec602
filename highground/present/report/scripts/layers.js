// The map's layers. The map is in the study's own CRS, in metres, so the flood picture, the cells
// and the lines lie on each other exactly, and nothing is reprojected.

const asBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
const frame = asBounds(data.frame);
const districts = unpack(data.districts).map((row) => {
  const rings = linesOf(row.lines), bounds = L.latLngBounds(rings.flat());
  return { ...row, rings, width_m: bounds.getEast() - bounds.getWest() };
});

const BASE_LINES = {
  road: { label: t("legend.road"), colour: "#a59d92", weight: 0.6 },
  bridge: { label: t("legend.bridge"), colour: "#8a5a1e", weight: 2 },
  boundary: { label: t("legend.boundary"), colour: "#5c6670", weight: 1, dash: "6 2 1 2" },
  edge: { label: t("legend.edge"), colour: "#1a5a9e", weight: 1.2, dash: "8 5" },
};

/** From the bottom up. */
const PANES = ["flood", "veil", "cells", "roads", "routes", "sites", "chosen", "pins"];

function drawLines(lines, style, pane, more = {}) {
  const { colour: color, weight, dash: dashArray } = style;
  return L.polyline(lines, { color, weight, dashArray, pane, interactive: false, ...more });
}

/** The districts' outlines, and a veil over all that lies outside them. */
function boundaryLayer() {
  const rings = districts.flatMap((district) => district.rings), far = frame.pad(50);
  const world = [far.getSouthWest(), far.getNorthWest(), far.getNorthEast(), far.getSouthEast()];
  const veil = { stroke: false, fillColor: "#e9e7e1", fillOpacity: 0.62, pane: "veil", interactive: false };
  return L.layerGroup(
    rings.length ? [L.polygon([world, ...rings], veil), drawLines(rings, BASE_LINES.boundary, "roads")] : []);
}

function roadLayer() {
  return L.layerGroup([
    drawLines(linesOf(data.roads), BASE_LINES.road, "roads", { className: "roads" }),
    drawLines(linesOf(data.bridges), BASE_LINES.bridge, "roads", { className: "bridges", lineCap: "butt" }),
  ]);
}

const hasCellsOffMap = () => cells.some((cell) => !cell.is_on_map);

function floodLayer(index) {
  const url = find(`#flood-${index}`).getAttribute("href");
  return L.layerGroup([
    L.imageOverlay(url, asBounds(data.pictures[index].bounds), { pane: "flood" }),
    drawLines(hasCellsOffMap() ? linesOf(data.floods[index].edge) : [], BASE_LINES.edge, "roads"),
  ]);
}

/** One path for each class, in one picture that the browser scales: quick for a whole country. */
function cellLayer(classes, pane) {
  const [west, south, east, north] = data.frame.map((edge) => Math.round(edge / cellM));
  const square = (cell) => `M${cell.grid_column - west} ${north - 1 - cell.grid_row}h1v1h-1z`;
  const picture = svg("svg",
    { viewBox: `0 0 ${east - west} ${north - south}`, preserveAspectRatio: "none", class: "cells" },
    classes.map(({ colour, members }) => svg("path", { fill: colour, d: members.map(square).join("") })));
  return L.svgOverlay(picture, asBounds([west, south, east, north].map((edge) => edge * cellM)), { pane });
}

function walkLayer(classes, pane) {
  return L.layerGroup([...classes].reverse().map((each) =>
    drawLines(each.members.flatMap(pathOf), each, pane, { className: "walks" })));
}

function siteLayer(classes, scale) {
  const bySize = [...classes].sort((a, b) => a.radius - b.radius);
  return L.layerGroup(bySize.flatMap(({ members, colour, rim = "#ffffff", radius, badge }) =>
    members.map((site) => L.circleMarker(placeOf(site), {
      radius: radius * (badge ? Math.max(scale, 0.8) : scale),
      color: rim, weight: scale, fillColor: colour, fillOpacity: 1,
      pane: "sites", interactive: false,
    }))));
}

/** The chosen cell or site, with its walks and their other ends. */
function chosenLayer(thing, walks) {
  const outline = { color: INK, pane: "chosen", interactive: false };
  const isCell = "cell" in thing;
  const squares = isCell ? [thing] : [...new Set(walks.map((walk) => walk.cell))];
  const ends = isCell ? [...new Set(walks.map((walk) => walk.site))] : [thing];
  const bold = classify(walks, [...WALK_CLASSES, ...STEP_CLASSES]).map((each) => ({ ...each, weight: 2.6 }));
  return L.layerGroup([
    ...squares.map((cell) => L.rectangle(cornersOf(cell),
      { ...outline, weight: 1.2, fillColor: AMBER, fillOpacity: 0.25, className: "chosen-cell" })),
    drawLines(walks.flatMap(pathOf), { colour: "#ffffff", weight: 5.5 }, "chosen"),
    walkLayer(bold, "chosen"),
    ...ends.map((site) => L.circleMarker(placeOf(site), { ...outline, radius: 9, weight: 2, fill: false })),
  ]);
}
