// What each view of the map shows. A class is {label, colour, holds}: the first that holds of a
// cell, site or walk draws it, and the legend lists the same classes.
// Categories follow Okabe and Ito's hues, and amounts take ColorBrewer's colour-blind-safe ramps.

const ORANGE = "#c45500", GREEN = "#007a5a", INK = "#1f2933", PURPLE = "#7b2d8e", AMBER = "#f5c04a";
const RED = "#b3123f";
const RAMPS = {
  people: ["#f2f0f7", "#cbc9e2", "#9e9ac8", "#756bb1", "#54278f"],
  wealth: ["#a6611a", "#dfc27d", "#eeeeea", "#80cdc1", "#018571"],
  risk: ["#ffeda0", "#fecc5c", "#fd8d3c", "#e8452a", "#a50f26"],
};
const REASON_COLOURS = {
  "full": "#cc79a7",
  "no shelter open in range": "#f0c929",
  "shelters in range flooded": "#d55e00",
  "no site in range": "#56b4e9",
  "no route": INK,
  "no safe route": PURPLE,
  "walk too long": "#0072b2",
  "not sent at these weights": "#9e9ac8",
  "flood unknown": data.depths.unknown,
  "too little risk": "#e1e3dd",
};
const HAZARD_COLOURS = { safe: "#e6e8e1", low: "#fed976", medium: "#fd8d3c", high: "#a50f26" };
const walkingLimit = { depth: distance(data.settings.walking.max_depth_m) };

function rangeLabel(breaks, index, write = exact) {
  if (!breaks.length) return NO_VALUE;
  if (index === 0) return t("legend.up_to", { high: write(breaks[0]) });
  const low = write(breaks[index - 1]);
  if (index === breaks.length) return t("legend.over", { low });
  return t("legend.between", { low, high: write(breaks[index]) });
}

/** A class up to each break, and one beyond the last. */
function ranges(value, breaks, ramp, write) {
  return [...breaks, Infinity].map((high, index) => ({
    label: rangeLabel(breaks, index, write),
    colour: ramp[Math.round((index * (ramp.length - 1)) / (breaks.length || 1))],
    holds: (thing) => value(thing) <= high,
  }));
}

/** Ranges that end at these quantiles of the cells, rounded to two digits. */
function quantiles(value, shares, ramp) {
  const sorted = Float64Array.from(cells, value).sort();
  const at = (share) => Number(sorted[Math.floor(share * (sorted.length - 1))].toPrecision(2));
  return ranges(value, [...new Set(shares.map(at))], ramp);
}

const sends = (outcome, such) => (cell) => (outcome.walksFrom.get(cell) || []).some(such);
const isNew = (walk) => walk.step === "new";
const isDeep = (walk) => walk.too_deep;
const isEarly = (walk) => walk.leave_early;
const isLost = (site) => site.capacity > 0 && site.usable_places === 0;
const isCutOff = (cell, outcome) => cell.has_safe_route === false && needOf(cell, outcome) > 0;

const WALK_CLASSES = [
  { label: t("legend.route_deep", walkingLimit), colour: RED, weight: 1.4, holds: isDeep },
  { label: t("legend.route_early"), colour: PURPLE, weight: 1.4, dash: "4 4", holds: isEarly },
];
const STEP_CLASSES = [
  { label: t(data.settings.upgrade ? "legend.route_built" : "legend.route_new"), colour: INK, weight: 1.8, holds: isNew },
  { label: t("legend.route_existing"), colour: GREEN, weight: 0.9, holds: (w) => w.step === "existing" },
  { label: t("legend.route_fill"), colour: GREEN, weight: 0.9, dash: "2 3", holds: () => true },
];

function shelterClasses({ shelters }) {
  const builds = (kind) => (site) => site.kind === kind && shelters.get(site)?.built;
  return [
    { label: t("legend.new"), colour: ORANGE, radius: 5, badge: "new", holds: builds("candidate") },
    { label: t("legend.upgraded"), colour: INK, radius: 5, badge: "upgraded", holds: builds("existing") },
    { label: t("legend.flooded_used"), colour: RED, radius: 4, holds: (site) => shelters.get(site)?.is_flooded },
    { label: t("legend.existing_used"), colour: GREEN, radius: 4, holds: (site) => shelters.has(site) },
  ];
}

/** Powers of ten, up to the most people in water that any cell has. */
function wetBreaks() {
  const most = cells.reduce((high, cell) => Math.max(high, cell.people_in_water), 0);
  return [1, 10, 100, 1e3, 1e4, 1e5].filter((limit) => limit === 1 || limit < most).slice(-4);
}

// The paper's classes and scores play no part in a lives plan.
const showsPaper = data.plans[0].traits.indicators.length > 0;
const hasWealth = cells.some((cell) => cell.wealth !== null);
const wealthName = data.wealth_is_vulnerability ? "vulnerability" : "wealth";

// `overlays` are those switched on with the view. `cells` and `sites` take the plan's outcome.
const VIEWS = {
  plan: {
    overlays: ["flood", "roads", "shelters", "routes"],
    cells: (outcome) => [{ label: t("legend.served_new"), colour: AMBER, holds: sends(outcome, isNew) }],
  },
  unserved: {
    overlays: ["roads", "shelters"],
    cells: ({ unserved, whyUnserved, model }) => unserved.map((row) => ({
      label: reasonText(row.reason, model),
      note: people(row.people),
      colour: REASON_COLOURS[row.reason] || "#888888",
      holds: (cell) => whyUnserved.get(cell) === row.reason,
    })),
  },
  danger: {
    overlays: ["flood", "shelters", "routes"],
    walks: WALK_CLASSES,
    cells: (outcome) => [
      { label: t("legend.cell_cut_off"), colour: "#e59cc0", holds: (cell) => isCutOff(cell, outcome) },
      { label: t("legend.cell_early"), colour: "#f7dfeb", holds: sends(outcome, isEarly) },
      { label: t("legend.cell_deep"), colour: AMBER, holds: sends(outcome, isDeep) },
    ],
  },
  flood: { overlays: ["flood", "roads"] },
  exposure: data.has_exposure && {
    overlays: ["roads", "shelters"],
    cells: () => [
      { label: t("legend.none"), colour: HAZARD_COLOURS.safe, holds: (cell) => !cell.people_in_water },
      ...ranges((cell) => cell.people_in_water, wetBreaks(), RAMPS.risk),
    ],
  },
  existing: data.has_exposure && sites.some((site) => site.kind === "existing") && {
    overlays: ["flood", "roads"],
    sites: () => {
      const such = (holds) => (site) =>
        site.kind === "existing" && (site.left_out_reason || "flooded") === "flooded" && holds(site);
      return [
        { label: t("legend.flooded"), colour: RED, radius: 5, holds: such(isLost) },
        { label: t("legend.depth_unknown"), colour: "#a3a9ae", radius: 4, holds: such((site) => !site.is_on_map) },
        { label: t("legend.usable"), colour: GREEN, radius: 4, holds: such(() => true) },
      ];
    },
  },
  hazard: showsPaper && {
    overlays: ["roads"],
    cells: () => Object.entries(HAZARD_COLOURS).map(([name, colour]) => {
      const { hazard_share: share, hazard_depth_m: metres } = data.settings.risk;
      const holds = (cell) => cell.hazard_class === name;
      const rule = t(`hazard_rule.${name}`, { share: percent(share), depth: distance(metres) });
      const label = t("unit.named", { label: t(`hazard.${name}`), value: rule });
      return { label, colour, holds, note: people(total(cells.filter(holds), (cell) => cell.people)) };
    }),
  },
  people: {
    overlays: ["roads"],
    cells: () => quantiles((cell) => cell.people, [0.25, 0.5, 0.75, 0.95], RAMPS.people),
  },
  [wealthName]: hasWealth && {
    overlays: ["roads"],
    cells: () => quantiles((cell) => cell.wealth, [0.2, 0.4, 0.6, 0.8],
      data.wealth_is_vulnerability ? [...RAMPS.wealth].reverse() : RAMPS.wealth),
  },
  risk: showsPaper && {
    overlays: ["roads", "shelters"],
    cells: () => [
      { label: t("legend.none"), colour: HAZARD_COLOURS.safe, holds: (cell) => !cell.risk_norm },
      ...ranges((cell) => cell.risk_norm, [0.2, 0.4, 0.6, 0.8], RAMPS.risk),
    ],
  },
  sites: {
    overlays: ["flood", "roads"],
    sites: () => [
      { label: t("legend.left_out"), colour: "#a3a9ae", radius: 3, holds: (site) => site.left_out_reason },
      { label: t("legend.existing"), colour: GREEN, radius: 4, holds: (site) => site.kind === "existing" },
      ...sites.some((site) => site.is_found)
        ? [{ label: t("legend.found"), colour: AMBER, rim: INK, radius: 3, holds: (site) => site.is_found }] : [],
      { label: t("legend.candidate"), colour: "#ffffff", rim: INK, radius: 3, holds: () => true },
    ],
  },
  bets: data.voters && {
    overlays: ["roads"],
    sites: () => ranges((site) => data.votes[site.site] / data.voters, [0.25, 0.5, 0.75],
      RAMPS.people.slice(1), percent)
      .map((range, index) => ({ ...range, rim: INK, radius: 3.5 + 1.7 * index })),
  },
};

/** Each class with the things that it draws. */
function classify(things, classes) {
  const members = grouped(things, (thing) => classes.find((each) => each.holds(thing)));
  return classes.map((each) => ({ ...each, members: members.get(each) || [] }));
}
