// The map, its legend, and the panel that tells of the dots under a click.

const REACH_PX = L.Browser.mobile ? 16 : 9;
const MOST_TOLD = 10;

const isSite = (layer) => layer.marks.some((mark) => mark.is_site);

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
    map.on("moveend", () => this.drawForZoom());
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
    this.map.fitBounds(frame, { animate: false, paddingTopLeft: [40, 0] }); // clear of the buttons
  }

  /** Draw the layers whose switch is on. Of the flood maps, only one. */
  show(switches, flood) {
    this.shown = data.layers.filter((layer) => switches.has(layer.switch) && (layer.flood ?? flood) === flood);
    for (const [layer, drawn] of this.drawn) if (!this.shown.includes(layer)) drawn.remove();
    for (const layer of this.shown) {
      if (!this.drawn.has(layer)) this.drawn.set(layer, leafletLayer(layer));
      this.drawn.get(layer).addTo(this.map);
    }
    const hasPicture = (...names) => this.shown.some((layer) => layer.picture && names.includes(layer.switch));
    find("#map").classList.toggle("layered", hasPicture("flood") && hasPicture("people", "wealth"));
    this.drawForZoom();
    this.drawLegend();
    this.tell([]);
  }

  /** From far away, dots and roads must not hide all that lies under them. */
  drawForZoom() {
    const view = this.map.getBounds(), size = this.map.getSize();
    const dots = this.shown.flatMap((layer) => this.drawn.get(layer).getLayers()).filter((each) => each.options.fullRadius);
    const pixelsADot = (size.x * size.y) / dots.filter((dot) => view.contains(dot.getLatLng())).length;
    const scale = pixelsADot < 300 ? 0.4 : pixelsADot < 1200 ? 0.7 : 1;
    for (const dot of dots) {
      const radius = dot.options.fullRadius * scale;
      if (dot.getRadius() !== radius) dot.setStyle({ weight: scale }).setRadius(radius);
    }
    this.map.getContainer().classList.toggle("far", 2 ** -this.map.getZoom() > 100);

    this.names?.remove();
    if (this.shown.some((layer) => layer.switch === "boundary")) this.names = pinLayer(this.map, []).addTo(this.map);
  }

  drawLegend() {
    const groups = new Map();
    const add = (title, marks) => groups.set(title, [...(groups.get(title) || []), ...marks]);
    for (const { title, marks } of [...this.shown].sort((a, b) => isSite(b) - isSite(a))) add(title, marks);
    const isVeiled = this.shown.some((layer) => layer.switch === "boundary");
    add("Ground", [{ label: isVeiled ? "Outside the boundary" : "Too far out to be drawn", colour: OUTSIDE }]);
    refill(find("#legend"), [...groups].map(([title, marks]) => {
      const group = legendGroup(title, marks), layer = this.shown.find((each) => each.title === title);
      group.classList.toggle("beneath", Boolean(layer?.picture) && ["people", "wealth"].includes(layer.switch));
      group.querySelectorAll("svg").forEach((each, at) => each.classList.toggle("hatched", Boolean(marks[at].is_hatched)));
      return group;
    }));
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
