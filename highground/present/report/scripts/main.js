// Wire the page's controls and links to the map.

document.documentElement.classList.add("has-scripts");
const planMap = new PlanMap(find("#canvas"));
const controls = find("#controls");
const overlayBoxes = [...controls.elements.overlay];

function describe({ view, plan, flood }, figures) {
  const named = (name) => html("span", { "data-figure": name },
    t("unit.named", { label: t(`figure.${name}`), value: figureText(name, figures[name]) }));
  const always = ["shelters", "cost", "people_new", "people_unserved"];
  const names = ["shelters", "upgrades", "cost", "people_new", "people_unserved", "people_too_deep",
    "people_leave_early"].filter((name) => always.includes(name) || figures[name]);
  const isOwn = plan === data.plans[0];
  refill(find("#showing"),
    html("b", { class: "paper" }, t(`view.${view}`)),
    !isOwn && html("b", { class: "other" }, t("map.other_plan", { run: String(plan.run_id) })),
    data.floods.length > 1 &&
      html("b", { class: isOwn && flood === 0 ? "paper" : "" },
        t("unit.named", { label: t("map.flood"), value: data.floods[flood].name })),
    (!isOwn || flood > 0) && names.map(named));
}

function showControls() {
  const { view, plan, flood } = controls.elements;
  planMap.show({
    view: view.value,
    plan: plan ? planById.get(Number(plan.value)) : data.plans[0],
    flood: flood ? Number(flood.value) : 0,
    overlays: new Set(overlayBoxes.filter((box) => box.checked).map((box) => box.value)),
  });
  describe(planMap.state, planMap.outcome.figures);
}

function setView(name) {
  controls.elements.view.value = name;
  for (const box of overlayBoxes) box.checked = VIEWS[name].overlays.includes(box.value);
}

/** A link in the text names a run, a flood or a site, and means the page's own plan otherwise. */
function follow({ run = data.plans[0].run_id, flood = 0, site }) {
  if (controls.elements.plan) controls.elements.plan.value = run;
  if (controls.elements.flood) controls.elements.flood.value = flood;
  setView("plan");
  showControls();
  planMap.choose(siteByKey.get(Number(site)));
  if (!site) planMap.showWhole();
  find("#showing").scrollIntoView();
}

refill(find("#views"), Object.keys(VIEWS).filter((name) => VIEWS[name]).map((name) =>
  html("label", {}, html("input", { type: "radio", name: "view", value: name }), html("span", {}, t(`view.${name}`)))));
controls.addEventListener("change", ({ target }) => {
  if (target.name === "view") setView(target.value);
  showControls();
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-run], [data-flood], [data-site]");
  if (!link) return;
  event.preventDefault();
  follow(link.dataset);
});
document.addEventListener("keydown", (event) => event.key === "Escape" && planMap.choose());

// A browser lays the page out for paper without telling the map, so it gets its size beforehand.
for (const [event, isPrinting] of [["beforeprint", true], ["afterprint", false]]) {
  window.addEventListener(event, () => {
    planMap.resized(() => document.documentElement.classList.toggle("printing", isPrinting));
    if (isPrinting) document.querySelectorAll("details.printed").forEach((part) => (part.open = true));
  });
}

setView("plan");
showControls();

const sideBySide = find("#two");
if (sideBySide) {
  sideBySide.addEventListener("change", () => drawSideBySide(sideBySide));
  drawSideBySide(sideBySide);
}
