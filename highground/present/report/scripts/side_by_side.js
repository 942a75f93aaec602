// Any two stored plans, in the design flood: their sites on small maps, and their figures.

const NO_NEWS_IF_ZERO = ["upgrades", "people_filled", "people_leave_early"];

function drawSide(side, own, other) {
  const theirs = new Set(builtIn(other));
  const built = builtIn(own), shared = built.filter((site) => theirs.has(site));
  const dot = (site) => svg("path",
    { class: theirs.has(site) ? "dot shared" : "dot", d: `M${site.x} ${-site.y}h0` },
    svg("title", {}, site.name));
  const key = (style, label, count) =>
    html("span", {}, html("i", { class: style }), t("unit.named", { label, value: count }));
  refill(find("h3", side), find("select", side).selectedOptions[0].text);
  refill(find("g", side), built.map(dot));
  refill(find(".key", side),
    key("", t("pair.shared"), shared.length),
    key("built", t("pair.only", { run: String(own.figures.run_id) }), built.length - shared.length));
}

function drawSideBySide(section) {
  const sides = [...section.querySelectorAll("[data-side]")];
  const outcomes = sides.map((side) => outcomeOf(planById.get(Number(find("select", side).value)), 0));
  sides.forEach((side, index) => drawSide(side, outcomes[index], outcomes[1 - index]));

  const plans = outcomes.map((outcome) => outcome.figures);
  const row = (name) => html("tr", { "data-figure": name },
    html("th", { scope: "row" }, t(`figure.${name}`)),
    plans.map((plan) => html("td", {}, figureText(name, plan[name]))));
  const isNews = (name) => !NO_NEWS_IF_ZERO.includes(name) || plans.some((plan) => plan[name]);
  const group = ([title, names]) => plans.some((plan) => plan[names[0]] !== null) && html("tbody", {},
    html("tr", { class: "group" }, html("th", { colspan: 3, scope: "rowgroup" }, t(`group.${title}`))),
    names.filter(isNews).map(row));
  const head = (plan, index) =>
    html("th", {}, runName(plan), html("small", {}, find("select", sides[index]).selectedOptions[0].dataset.name));
  refill(find("table", section),
    html("thead", {}, html("tr", {}, html("td"), plans.map(head))),
    data.figure_groups.map(group));
}
