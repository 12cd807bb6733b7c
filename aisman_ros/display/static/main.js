// Joins the link to the panels, and watches that what they show is fresh.

import { showAdvice, showLoss } from "./advice.js";
import { Alarm } from "./alarm.js";
import { byId, render } from "./dom.js";
import { clock, compass, duration, fixed, sided } from "./format.js";
import { reading } from "./gauges.js";
import { health, worstLevel } from "./health.js";
import { Link } from "./link.js";
import { prefer, preferences } from "./preferences.js";
import { Radar } from "./radar.js";
import { placedShips } from "./ships.js";
import { steering } from "./steering.js";
import { targetList } from "./targets.js";
import { Trial } from "./trial.js";

const TICK_MS = 200;

const link = new Link();
const alarm = new Alarm(link);
const trial = new Trial(refresh);
const radar = new Radar((id) => (selected = id));
let selected = null;
let drawnFrom = [];
let drawingFailed = false;

function currentLoss() {
  const age = link.age("advisory");
  const since = Number.isFinite(age) ? ` The last advice is ${duration(age)} old.` : "";
  if (!link.connected)
    return { title: "NO CONNECTION", detail: `The bridge computer does not answer. Reconnecting.${since}` };
  if (!link.live) return { title: "NO DATA", detail: `The advisor is silent.${since}` };
  return drawingFailed
    ? { title: "DISPLAY FAULT", detail: "This page cannot show the latest advice. Reload it." }
    : null;
}

function draw() {
  const { advisory, setup, history } = link.parts;
  const live = link.live ? advisory : null;
  const ships = placedShips(advisory, link.targets);
  const scene = {
    advisory: live ?? (advisory && { ...advisory, valid: false, plan: null }),
    ships,
    selected,
    trial: trial.record,
    channel: setup?.channel ?? [],
    incomplete: ships.length < advisory?.target_count && !link.targets,
  };
  const own = live?.own;
  render(byId("ship-name"), setup?.ship_name || "aisman");
  byId("simulated").hidden = !setup?.simulated;
  render(
    byId("readings"),
    reading("HDG", compass(own?.heading_deg)),
    reading("COG", compass(own?.course_deg)),
    reading("SOG", fixed(own?.speed_kn, 1, " kn")),
    reading("ROT", sided(own?.rate_deg_s == null ? null : 60 * own.rate_deg_s, 0, "°/min"), "rate"),
    reading("UTC", clock(live?.time_s), "clock"),
  );
  if (live) showAdvice(live);
  radar.draw(scene);
  render(byId("targets"), targetList(scene));
  render(byId("steering"), steering(advisory, history ?? []));
}

// Draws only when something has changed. A failure must never leave old advice looking live.
function drawIfChanged() {
  const { advisory, targets, setup } = link.parts;
  const sources = [advisory, targets, setup, link.live, trial.record, selected, JSON.stringify(preferences)];
  if (sources.every((source, index) => source === drawnFrom[index])) return;
  drawnFrom = sources;
  try {
    draw();
    drawingFailed = false;
  } catch (error) {
    console.error(error);
    drawingFailed = true;
  }
}

function showVeil(loss) {
  const invalid = !loss && !link.parts.advisory.valid;
  const [title, detail] = byId("veil").children;
  document.body.classList.toggle("not-live", Boolean(loss));
  byId("veil").hidden = !loss && !invalid;
  render(title, loss?.title ?? "NO ADVICE");
  render(detail, loss ? "This picture is not live" : "Do not rely on this picture");
}

function refresh() {
  document.documentElement.classList.toggle("night", preferences.night);
  render(byId("theme"), preferences.night ? "Day" : "Night");
  trial.update(link.live ? link.parts.advisory : null);
  drawIfChanged();
  const loss = currentLoss();
  if (loss) showLoss(loss);
  showVeil(loss);
  alarm.update();
  const items = link.connected ? link.parts.health : null;
  render(byId("health"), health(items));
  document.body.dataset.health = worstLevel(items);
}

function pickRow({ target }) {
  const id = target.closest("tr[data-id]")?.dataset.id;
  if (id) selected = id === selected ? null : id;
}

byId("theme").addEventListener("click", () => prefer({ night: !preferences.night }));
byId("targets").addEventListener("click", pickRow);
byId("targets").addEventListener("keydown", (event) => event.key === "Enter" && pickRow(event));
for (const tab of document.querySelectorAll("nav button")) {
  tab.addEventListener("click", () => (document.body.dataset.tab = tab.dataset.tab));
}
addEventListener("click", refresh);
document.addEventListener("visibilitychange", refresh);
setInterval(refresh, TICK_MS);
refresh();
link.follow(refresh);
