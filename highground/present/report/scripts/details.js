// The panel that tells of one site or one cell. `choose` moves on to another.

const facts = (pairs) => html("dl", {}, pairs.filter(Boolean).map(([key, value]) =>
  [html("dt", {}, t(key)), html("dd", { "data-fact": key }, value)]));
const remark = (text) => html("p", { class: "remark" }, text);
const cellName = (cell) => t("details.cell", { cell: String(cell.cell) });

function walkList(walks, end, name, choose) {
  const entry = (walk) => html("li", {},
    html("button", { type: "button", click: () => choose(walk[end]) }, name(walk[end])),
    html("span", {}, t("details.walk",
      { people: people(walk.people), time: minutes(walk.minutes), length: distance(walk.length_m) })),
    walk.max_depth_m > 0 && html("small", {},
      t("details.water", { length: distance(walk.in_water_m), depth: depth(walk.max_depth_m) })),
    walk.step === "fill" && html("small", {}, t("details.fill")),
    walk.too_deep && html("strong", {}, t("details.too_deep")),
    walk.leave_early && html("strong", {}, t("details.early")));
  return html("ul", {}, [...walks].sort((a, b) => b.people - a.people).map(entry));
}

function siteDetails(site, outcome, choose) {
  const shelter = outcome.shelters.get(site), walks = outcome.walksTo.get(site) || [];
  const { capacity, cost, flood_depth_m: metres, floor_m: floorM } = shelter || site;
  const isFlooded = shelter ? shelter.is_flooded : isLost(site);
  const isCandidate = site.kind === "candidate";
  const role = shelter?.built ? (isCandidate ? "new" : "upgraded") : site.kind;
  const whyUnused = site.left_out_reason || outcome.whyUnused.get(site);
  const sent = total(walks, (walk) => walk.people);
  return [
    html("h3", {}, site.name),
    html("p", { class: "small" }, [t(`legend.${role}`), site.site_id, site.district].filter(Boolean).join(" · ")),
    facts([
      shelter && ["column.people", whole(shelter.people)],
      shelter?.people_filled && ["figure.people_filled", whole(shelter.people_filled)],
      ["column.places", whole(capacity)],
      isCandidate && shelter?.design && ["details.design", shelter.design],
      cost && ["column.cost", money(cost)],
      ["column.depth", site.is_on_map ? depth(metres) : t("unit.unknown")],
      metres > 0 && floorM !== null && ["column.floor", distance(floorM)],
      sent && ["column.mean_walk", minutes(total(walks, (walk) => walk.people * walk.minutes) / sent)],
      sent && ["column.longest_walk", minutes(Math.max(...walks.map((walk) => walk.minutes)))],
      data.voters && role !== "existing" &&
        ["column.chosen", t("unit.of", { part: data.votes[site.site] || 0, whole: data.voters })],
      ["column.coordinates", `${site.latitude.toFixed(5)}, ${site.longitude.toFixed(5)}`],
    ]),
    isFlooded && remark(t(sent ? "details.flooded_in_use" : "details.flooded_shelter")),
    site.is_found && remark(t("details.found")),
    !site.is_on_map && remark(t("details.off_map")),
    html("h4", {}, t(shelter ? "details.serves" : "details.unused")),
    shelter && (sent ? walkList(walks, "cell", cellName, choose) : html("p", {}, t("details.nobody"))),
    !shelter && whyUnused && html("p", {}, term("unused", whyUnused, outcome.model)),
  ];
}

function cellDetails(cell, outcome, choose) {
  const walks = outcome.walksFrom.get(cell) || [], reason = outcome.whyUnserved.get(cell);
  const isPaper = outcome.traits.indicators.length > 0;
  // A cell with a reason has somebody left, however few the rounding leaves.
  const left = Math.max(needOf(cell, outcome) - total(walks, (walk) => walk.people), 0.001);
  return [
    html("h3", {}, cellName(cell)),
    html("p", { class: "small" }, cell.district),
    facts([
      ["details.inhabitants", whole(cell.people)],
      data.has_exposure && ["column.people_in_water", whole(cell.people_in_water)],
      data.has_exposure && ["column.people_in_deep_water", whole(cell.people_in_deep_water)],
      ["column.demand", whole(needOf(cell, outcome))],
      ["details.flooded", percent(cell.flooded_share, 1)],
      ["details.depth", cell.is_on_map ? depth(cell.flood_depth_m) : t("unit.unknown")],
      isPaper && ["view.hazard", term("hazard", cell.hazard_class)],
      hasWealth && [`view.${wealthName}`, fixed(cell.wealth)],
      isPaper && ["details.risk", keptSmall(cell.risk_norm, 2)],
    ]),
    !cell.is_on_map && remark(t("details.off_map")),
    isCutOff(cell, outcome) && remark(t("legend.cell_cut_off")),
    walks.length && [html("h4", {}, t("details.goes")), walkList(walks, "site", (site) => site.name, choose)],
    reason && [html("h4", {}, t("details.unserved", { people: people(left) })), html("p", {}, reasonText(reason, outcome.model))],
  ];
}
