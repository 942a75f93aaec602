// The region and its plans, as objects. Floods and plans are unpacked when first shown.

const keyed = (rows, key) => new Map(rows.map((row) => [row[key], row]));
const total = (rows, value) => rows.reduce((sum, row) => sum + value(row), 0);

function grouped(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const value = key(row);
    if (!groups.has(value)) groups.set(value, []);
    groups.get(value).push(row);
  }
  return groups;
}

const cellM = data.settings.grid.cell_m;
const cells = unpack(data.cells);
const sites = unpack(data.sites);
for (const site of sites) if (site.is_found) site.name = data.found_names[site.name];
const cellById = keyed(cells, "cell");
const siteByKey = keyed(sites, "site");
const routeById = keyed(unpack(data.routes), "route");
const planById = keyed(data.plans, "run_id");
const cellBySquare = new Map(cells.map((cell) => [`${cell.grid_column} ${cell.grid_row}`, cell]));
data.numbered.forEach((key, index) => (siteByKey.get(key).number = index + 1));

const cellAt = ({ lat, lng }) =>
  cellBySquare.get(`${Math.floor(lng / cellM)} ${Math.floor(lat / cellM)}`);
const placeOf = (site) => [site.y, site.x];
const cornersOf = (cell) =>
  [0, 1].map((side) => [(cell.grid_row + side) * cellM, (cell.grid_column + side) * cellM]);

/** Give every cell and site the figures of this flood. */
function enterFlood(index) {
  const flood = data.floods[index];
  unpack(flood.cells).forEach((row, at) => Object.assign(cells[at], row));
  unpack(flood.sites).forEach((row, at) => Object.assign(sites[at], row));
}

/** What a plan does in a flood: who walks where, and who does not. */
function outcomeOf(plan, flood) {
  const stored = plan.outcomes[flood];
  const walks = unpack(stored.walks).map((walk) => {
    const route = routeById.get(walk.route);
    return { ...route, ...walk, cell: cellById.get(route.cell), site: siteByKey.get(route.site) };
  });
  const reasonsBy = (things, rows) => new Map(rows.flatMap((row) =>
    Array.from(idsOf(row.ids), (id) => [things.get(id), row.reason])));
  return {
    model: plan.model,
    traits: plan.traits,
    figures: { ...plan, ...stored.figures },
    shelters: new Map(unpack(stored.shelters).map((row) => [siteByKey.get(row.site), row])),
    walks,
    walksFrom: grouped(walks, (walk) => walk.cell),
    walksTo: grouped(walks, (walk) => walk.site),
    unserved: stored.unserved,
    whyUnserved: reasonsBy(cellById, stored.unserved),
    whyUnused: reasonsBy(siteByKey, stored.unused),
  };
}

/** The people of a cell who need a shelter, as a plan's model counts them. */
const needOf = (cell, outcome) => cell[outcome.traits.need];

const builtIn = (outcome) =>
  [...outcome.shelters].filter(([, shelter]) => shelter.built).map(([site]) => site);

function pathOf(walk) {
  if (walk.line) return linesOf(walk.line);
  const centre = L.latLngBounds(cornersOf(walk.cell)).getCenter();
  return [[[centre.lat, centre.lng], placeOf(walk.site)]];
}
