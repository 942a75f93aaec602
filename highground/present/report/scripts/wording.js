// Messages and numbers in the page's language: the twin of messages/language.py, giving plain text.

const locale = data.messages.locale;
const plurals = new Intl.PluralRules(locale);
const NO_VALUE = "–";

function t(key, values = {}) {
  if (!(key in data.messages)) {
    const isOne = plurals.select(Math.round(values.n)) === "one" || (values.n > 0 && values.n < 1);
    key += isOne ? ".one" : ".other";
  }
  return data.messages[key].replace(/\{(\w+)\}/g, (_, name) =>
    typeof values[name] === "number" ? whole(values[name]) : values[name]);
}

/** A word that the database holds in English, which stays so if it has no message. */
function term(group, stored, model, values) {
  const name = stored.replace(/ /g, "_");
  const key = [`${group}.${model}.${name}`, `${group}.${name}`].find((each) => each in data.messages);
  return key ? t(key, values) : stored;
}

function fixed(value, places = 2, style = "decimal") {
  if (value === null) return NO_VALUE;
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return value.toLocaleString(locale, { style, roundingMode: "halfEven", ...digits });
}

/** What would round to 0 is written as less than the last digit. */
function keptSmall(value, places) {
  const least = 10 ** -places;
  return value > 1e-6 && value <= least / 2 ? `<${fixed(least, places)}` : fixed(value, places);
}

const whole = (value) => keptSmall(value, 0);
const exact = (value) => value.toLocaleString(locale, { maximumFractionDigits: 6 });
const percent = (share, places = 0) => fixed(share, places, "percent");
const people = (n) => t("unit.people", { n });
const minutes = (value) => t("unit.min", { value });
const depth = (metres) => (metres ? t("unit.m", { value: keptSmall(metres, 2) }) : t("unit.dry"));
const money = (value) => (data.currency ? t("unit.money", { value, currency: data.currency }) : whole(value));
const runName = (plan) => t("unit.run", { run: String(plan.run_id) });

function distance(metres) {
  if (metres < 1000) return t("unit.m", { value: exact(metres) });
  return t("unit.km", { value: exact(Math.round(metres / 100) / 10) });
}

const reasonText = (reason, model) =>
  term("reason", reason, model, { radius: distance(data.settings.walking.radius_m) });

/** One of a plan's figures, by its name in page.py. */
function figureText(name, value) {
  if (name === "deaths") return value;
  if (name.endsWith("_pct")) return percent(value && value / 100, 1);
  if (name === "cost") return money(value);
  return ["pr", "sr", "er"].includes(name) ? fixed(value) : whole(value);
}
