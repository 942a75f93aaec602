// The legend, from the same classes that draw the map.

function swatch({ colour, radius, rim = "#ffffff", weight, dash = "none", badge }) {
  if (badge) return html("i", { class: `badge ${badge}` });
  const shape = radius
    ? svg("circle", { cx: 11, cy: 9, r: Math.min(radius + 1, 8.4), fill: colour, stroke: rim })
    : weight
      ? svg("path", { d: "M0 9h22", stroke: colour, "stroke-width": weight + 0.6, "stroke-dasharray": dash })
      : svg("rect", { x: 1, y: 2, width: 20, height: 14, fill: colour, stroke: "#00000022" });
  return svg("svg", { viewBox: "0 0 22 18", "aria-hidden": "true" }, shape);
}

function legendGroup(title, classes) {
  const entry = (each) =>
    html("li", {}, swatch(each), html("span", {}, each.label, each.note && [" ", html("b", {}, each.note)]));
  const style = { class: classes.some((each) => each.note) ? "long" : "" };
  return classes.length > 0 && html("div", style, html("h3", {}, title), html("ul", {}, classes.map(entry)));
}

function depthClasses(flood) {
  const { breaks, colours, permanent, unknown } = data.depths;
  const classes = colours.map((colour, index) => ({ colour, label: rangeLabel(breaks, index) }));
  if (data.pictures[flood].has_permanent_water) {
    classes.push({ colour: permanent, label: t("legend.permanent") });
  }
  if (data.pictures[flood].has_unknown) classes.push({ colour: unknown, label: t("legend.unknown") });
  return classes;
}

/** `shown` holds the classes of the cells, sites, shelters and walks that are on the map. */
function drawLegend({ view, flood, overlays }, shown, chosenWalks) {
  const present = (classes) => classes.filter((each) => each.members.length);
  // A scale is listed whole. Of the kinds of cell, only those that occur.
  const cellClasses = ["plan", "danger"].includes(view) ? present(shown.cells) : [...shown.cells];
  const walks = [...shown.walks, ...classify(chosenWalks, [...WALK_CLASSES, ...STEP_CLASSES])];
  if (["unserved", "danger"].includes(view) && !cellClasses.length) {
    cellClasses.push({ colour: "#ffffff", label: t("legend.none") });
  }
  const lines = [
    ...keyed(present(walks), "label").values(),
    overlays.has("roads") && BASE_LINES.road,
    overlays.has("roads") && data.bridges && BASE_LINES.bridge,
    districts.length && BASE_LINES.boundary,
    overlays.has("flood") && hasCellsOffMap() && BASE_LINES.edge,
  ];
  refill(find("#legend"),
    legendGroup(t("legend.shelters"), present(shown.shelters)),
    legendGroup(view === "bets" ? t(data.are_draws ? "legend.bets_of_draws" : "legend.bets", { n: data.voters }) : t(`view.${view}`), shown.sites),
    VIEWS[view].cells && legendGroup(t(`legend.${view}`), cellClasses),
    overlays.has("flood") && legendGroup(t("legend.depth"), depthClasses(flood)),
    legendGroup(t("legend.lines"), lines.filter(Boolean)));
}
