// A switch for each layer that the study has, and views that set several at once.

const SWITCHES = {
  flood: "Flood",
  unknown: "Unknown ground",
  water: "Permanent water",
  people: "People",
  homes: "Homes",
  wealth: "Wealth",
  candidate: "Candidates",
  existing: "Existing shelters",
  roads: "Roads",
  spans: "Bridges and tunnels",
  boundary: "Boundary",
};

/** A view is offered if the study has its first layer. */
const VIEWS = {
  Flood: ["flood", "unknown", "water", "candidate", "existing", "boundary"],
  People: ["people", "water", "boundary"],
  Homes: ["homes", "flood", "water", "boundary"],
  Wealth: ["wealth", "water", "boundary"],
  Roads: ["roads", "spans", "water", "boundary"],
};

function start() {
  document.documentElement.classList.add("has-scripts");
  const form = find("#controls"), map = new InputMap(find("#canvas"));
  const present = Object.keys(SWITCHES).filter((name) => data.layers.some((layer) => layer.switch === name));
  const views = {
    Together: present.filter((name) => name !== "wealth" && name !== "homes"),
    ...Object.fromEntries(Object.entries(VIEWS).filter(([, [first]]) => present.includes(first))),
  };
  const radios = Object.keys(views).map((value) => html("input", { type: "radio", name: "view", value }));
  const boxes = present.map((value) => html("input", { type: "checkbox", name: "overlay", value }));
  refill(find("#views"), radios.map((radio) => html("label", {}, radio, html("span", {}, radio.value))));
  refill(find("#overlays"), boxes.map((box) => html("label", {}, box, " ", SWITCHES[box.value])));

  const update = (changed) => {
    if (changed.name === "view") boxes.forEach((box) => (box.checked = views[changed.value].includes(box.value)));
    if (changed.name === "overlay") radios.forEach((radio) => (radio.checked = false));
    const switches = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
    map.show(switches, Number(form.elements.flood?.value ?? 0));
  };
  form.addEventListener("change", (event) => update(event.target));
  radios[0].checked = true;
  update(radios[0]);
}

start();
