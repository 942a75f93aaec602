// The interactive map: what is shown, what is chosen, and drawing it again when either changes.

const REACH_PX = L.Browser.mobile ? 16 : 9; // how near a click must come to a site

class PlanMap {
  constructor(element) {
    this.map = L.map(element, {
      crs: L.CRS.Simple, // zoom 0 is one metre a pixel
      minZoom: -14,
      maxZoom: 1,
      zoomSnap: 0,
      maxBounds: frame.pad(1.5),
      attributionControl: false,
      zoomControl: false,
      zoomAnimation: false,
      scrollWheelZoom: false,
    });
    PANES.forEach((name, index) => (this.map.createPane(name).style.zIndex = 400 + index));
    this.showWhole();
    this.map.setMinZoom(this.map.getZoom() - 2);
    this.addControls();
    boundaryLayer().addTo(this.map);
    this.roads = roadLayer();
    this.layers = {};
    this.state = {};
    this.built = [];
    this.map.on("click", (event) => this.choose(this.siteNear(event.containerPoint) || cellAt(event.latlng)));
    this.map.on("moveend", () => this.drawForZoom());
    // The wheel scrolls the page until the reader has taken hold of the map.
    this.map.on("focus click", () => this.map.scrollWheelZoom.enable());
    this.map.on("blur mouseout", () => this.map.scrollWheelZoom.disable());
  }

  addControls() {
    const zoom = L.control.zoom({ zoomInTitle: t("map.zoom_in"), zoomOutTitle: t("map.zoom_out") });
    const click = (event) => {
      L.DomEvent.stop(event);
      this.showWhole();
    };
    const corners = svg("svg", { viewBox: "0 0 30 30" }, svg("path", { d: "M9 13V9h4m4 0h4v4m0 4v4h-4m-4 0H9v-4" }));
    const label = { title: t("map.whole"), "aria-label": t("map.whole") };
    zoom.addTo(this.map).getContainer()
      .append(html("a", { href: "#map", role: "button", class: "whole", click, ...label }, corners));
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(this.map);
    if (data.has_osm_data) L.control.attribution({ prefix: false }).addAttribution(t("map.osm")).addTo(this.map);
  }

  showWhole() {
    this.map.fitBounds(frame, { animate: false });
  }

  /** Change any of view, plan, flood and overlays. */
  show(changes) {
    const before = this.state;
    const { view, plan, flood, overlays } = (this.state = { ...before, ...changes });
    if (flood !== before.flood) {
      enterFlood(flood);
      this.flood = floodLayer(flood);
    }
    if (flood !== before.flood || plan !== before.plan) this.outcome = outcomeOf(plan, flood);

    const { cells: cellClasses, sites: siteClasses, walks = STEP_CLASSES } = VIEWS[view];
    const shown = {
      cells: classify(cells, cellClasses?.(this.outcome) || []),
      sites: classify(sites, siteClasses?.() || []),
      shelters: classify(sites, overlays.has("shelters") ? shelterClasses(this.outcome) : []),
      walks: classify(this.outcome.walks, overlays.has("routes") ? walks : []),
    };
    this.shown = shown;
    this.clickable = [...shown.shelters, ...shown.sites].flatMap((each) => each.members);
    this.built = overlays.has("shelters") ? builtIn(this.outcome) : [];
    this.map.getContainer().classList.toggle("flooded", overlays.has("flood"));
    this.put("flood", overlays.has("flood") && this.flood);
    this.put("roads", overlays.has("roads") && this.roads);
    this.put("cells", cellLayer(shown.cells, "cells"));
    this.put("walks", walkLayer(shown.walks, "routes"));
    this.dotScale = undefined;
    this.drawForZoom();
    this.choose(this.chosen);
  }

  put(name, layer) {
    if (this.layers[name] === layer) return;
    if (this.layers[name]) this.layers[name].remove();
    this.layers[name] = layer && layer.addTo(this.map);
  }

  drawForZoom() {
    const metresAPixel = 2 ** -this.map.getZoom();
    const { classList } = this.map.getContainer();
    classList.toggle("near", metresAPixel < 8);
    classList.toggle("far", metresAPixel > 100 || (metresAPixel > 15 && this.map.getSize().x < 500));
    const dotScale = metresAPixel > 150 ? 0.55 : metresAPixel > 80 ? 0.8 : 1;
    if (dotScale !== this.dotScale) {
      this.put("sites", siteLayer([...this.shown.sites, ...this.shown.shelters], dotScale));
      this.dotScale = dotScale;
    }
    this.put("pins", pinLayer(this.map, this.built, (site) => this.choose(site)));
  }

  siteNear(point) {
    let nearest, least = REACH_PX;
    for (const site of this.clickable) {
      const pixels = this.map.latLngToContainerPoint(placeOf(site)).distanceTo(point);
      if (pixels < least) [nearest, least] = [site, pixels];
    }
    return nearest;
  }

  /** Tell of a site or a cell, or of nothing. */
  choose(thing) {
    const panel = find("#details"), isAnother = thing !== this.chosen;
    this.chosen = thing;
    panel.hidden = !thing;
    this.map.getContainer().classList.toggle("choosing", Boolean(thing));
    const isCell = thing && "cell" in thing;
    const walks = (isCell ? this.outcome.walksFrom : this.outcome.walksTo).get(thing) || [];
    this.put("chosen", thing && chosenLayer(thing, walks));
    drawLegend(this.state, this.shown, walks);
    if (!thing) return;

    const close = { type: "button", class: "close screen", "aria-label": t("map.close") };
    refill(panel,
      html("button", { ...close, click: () => this.choose() }, "×"),
      (isCell ? cellDetails : siteDetails)(thing, this.outcome, (other) => this.choose(other)));
    if (!isAnother) return;
    panel.scrollTop = 0;
    panel.scrollIntoView({ block: "nearest" }); // on a phone it is below the map
    panel.focus({ preventScroll: true });
    const ends = isCell ? cornersOf(thing) : [placeOf(thing)];
    this.bringIntoView([...ends, ...walks.flatMap((walk) => [...cornersOf(walk.cell), ...pathOf(walk).flat()])],
      walks.length > 0);
  }

  /** Move only if these points are hidden or, for walks, too small to follow. */
  bringIntoView(points, mayZoomIn) {
    const { map } = this, panel = find("#details"), bounds = L.latLngBounds(points);
    const covered = getComputedStyle(panel).position === "absolute" ? panel.offsetWidth + 12 : 0;
    const seen = L.bounds(points.map((point) => map.latLngToContainerPoint(point)));
    const isInView = L.bounds([0, 0], map.getSize().subtract([covered, 0])).contains(seen);
    if (isInView && !(mayZoomIn && Math.max(seen.getSize().x, seen.getSize().y) < 70)) return;
    const closest = mayZoomIn ? Math.log2(64 / cellM) : -Infinity; // a cell of 64 pixels
    map.fitBounds(bounds, {
      paddingTopLeft: [40, 30],
      paddingBottomRight: [covered + 30, 30],
      maxZoom: Math.max(map.getZoom(), closest),
      animate: false,
    });
  }

  /** Keep the same land in view while `resize` changes the map's box, as for paper. */
  resized(resize) {
    const { map } = this, bounds = map.getBounds();
    resize();
    map.invalidateSize({ animate: false, pan: false });
    map.fitBounds(bounds.pad(0.01).contains(frame) ? frame : bounds, { animate: false });
  }
}
