// The map, its legend, and the panel that tells of the dots under a click.

const REACH_PX = L.Browser.mobile ? 16 : 9;
const MOST_TOLD = 10;

class InputMap {
  constructor(element) {
    const map = (this.map = L.map(element, {
      crs: L.CRS.Simple, // zoom 0 is one metre a pixel
      minZoom: -14,
      maxZoom: 1,
      zoomSnap: 0,
      attributionControl: false,
      zoomAnimation: false,
      scrollWheelZoom: false,
      preferCanvas: true, // thousands of dots are slow as elements
    }));
    PANES.forEach((name, index) => (map.createPane(name).style.zIndex = 400 + index));
    this.showWhole();
    this.addControls();
    groundLayer().addTo(map);
    this.drawn = new Map();
    this.shown = [];
    map.on("click", (event) => this.tell(this.dotsNear(event.containerPoint)));
    map.on("moveend", () => this.nameDistricts());
    // The wheel scrolls the page until the reader has taken hold of the map.
    map.on("focus click", () => map.scrollWheelZoom.enable());
    map.on("blur mouseout", () => map.scrollWheelZoom.disable());
  }

  addControls() {
    const { map } = this, title = "Show the whole region";
    const click = (event) => {
      L.DomEvent.stop(event);
      this.showWhole();
    };
    const corners = svg("svg", { viewBox: "0 0 30 30" }, svg("path", { d: "M9 13V9h4m4 0h4v4m0 4v4h-4m-4 0H9v-4" }));
    map.zoomControl.getContainer()
      .append(html("a", { href: "#map", role: "button", class: "whole", click, title, "aria-label": title }, corners));
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
    if (data.has_osm_data) {
      L.control.attribution({ prefix: false }).addAttribution("© OpenStreetMap contributors").addTo(map);
    }
  }

  showWhole() {
    this.map.fitBounds(frame, { animate: false });
  }

  /** Draw the layers whose switch is on. Of the flood maps, only one. */
  show(switches, flood) {
    this.shown = data.layers.filter((layer) => switches.has(layer.switch) && (layer.flood ?? flood) === flood);
    for (const [layer, drawn] of this.drawn) if (!this.shown.includes(layer)) drawn.remove();
    for (const layer of this.shown) {
      if (!this.drawn.has(layer)) this.drawn.set(layer, leafletLayer(layer));
      this.drawn.get(layer).addTo(this.map);
    }
    const hasPeople = this.shown.some((layer) => layer.picture && ["people", "wealth"].includes(layer.switch));
    this.map.getContainer().classList.toggle("over-people", hasPeople);
    this.nameDistricts();
    this.drawLegend();
    this.tell([]);
  }

  nameDistricts() {
    this.names?.remove();
    if (this.shown.some((layer) => layer.switch === "boundary")) this.names = pinLayer(this.map, []).addTo(this.map);
  }

  drawLegend() {
    const groups = new Map();
    const add = (title, marks) => groups.set(title, [...(groups.get(title) || []), ...marks]);
    for (const { title, marks } of this.shown) add(title, marks);
    const isVeiled = this.shown.some((layer) => layer.switch === "boundary");
    add("Ground", [{ label: isVeiled ? "Outside the boundary" : "Too far out to be drawn", colour: OUTSIDE }]);
    refill(find("#legend"), [...groups].map(([title, marks]) => legendGroup(title, marks)));
  }

  /** Nearest first. All are told of, as a site that is listed twice hides behind itself. */
  dotsNear(point) {
    const pixelsTo = ([x, y]) => this.map.latLngToContainerPoint([y, x]).distanceTo(point);
    return this.shown
      .flatMap((layer) => layer.marks)
      .flatMap((mark) => (mark.dots || []).map((dot) => ({ mark, dot, pixels: pixelsTo(dot) })))
      .filter(({ pixels }) => pixels < REACH_PX)
      .sort((a, b) => a.pixels - b.pixels);
  }

  tell(found) {
    const panel = find("#details"), told = found.slice(0, MOST_TOLD);
    const ring = { radius: 10, color: "#1f2933", weight: 2, fill: false, pane: "chosen", interactive: false };
    this.rings?.remove();
    this.rings = L.layerGroup(told.map(({ dot: [x, y] }) => L.circleMarker([y, x], ring))).addTo(this.map);
    panel.hidden = !found.length;
    if (panel.hidden) return;
    refill(panel,
      html("button", { type: "button", class: "close", "aria-label": "Close", click: () => this.tell([]) }, "×"),
      told.map(dotDetails),
      found.length > told.length && html("p", { class: "small" }, `And ${found.length - told.length} more here.`));
    panel.scrollTop = 0;
    panel.scrollIntoView({ block: "nearest" }); // on a phone it is below the map
  }
}

function dotDetails({ mark, dot: [, , ...values] }) {
  const row = (field, at) => [
    html("dt", {}, field),
    values[at] === null ? html("dd", { class: "lacking" }, "not given") : html("dd", {}, values[at]),
  ];
  return [html("h3", {}, mark.is_site ? mark.label : "Point"), html("dl", {}, mark.fields.map(row))];
}
