// The targets, the most dangerous first.

import { classes, el } from "./dom.js";
import { MISSING, compass, distance, duration, figures, fixed, metres, miles, shipName, words } from "./format.js";

const MOST_ROWS = 50;
const ROLES = {
  HO: "Head-on",
  "CR-GW": "Crossing",
  "CR-SO": "Crossing",
  "OT-GW": "Overtaking",
  "OT-SO": "Overtaken",
};

export function targetList({ advisory, ships, selected, trial }) {
  const chosen = ships.find((ship) => ship.id === selected);
  const plan = trial?.plan ?? advisory?.plan;
  const count = Math.max(ships.length, advisory?.target_count ?? 0);
  const atRisk = advisory?.valid ? `${ships.filter((ship) => ship.at_risk).length} at risk` : "not to be relied on";
  const head = (name, unit, kind = "") => el("th", { class: kind }, name, unit && el("small", {}, ` ${unit}`));
  return [
    el("h2", {}, "Targets", advisory && el("span", {}, `${count} · ${atRisk}`)),
    el(
      "div",
      { class: "scroll" },
      el(
        "table",
        {},
        el(
          "thead",
          {},
          el(
            "tr",
            {},
            [
              head("Ship", "", "text"),
              head("Own role", "", "text"),
              head("Brg", "", "wide"),
              head("Range", "NM", "wide"),
            ],
            [head("CPA", "NM"), head("TCPA"), trial?.plan ? head("Trial", "NM", "trial") : head("After", "NM")],
            [head("K", "1/s"), head("T", "s"), head("", "")],
          ),
        ),
        el(
          "tbody",
          {},
          ships.slice(0, MOST_ROWS).map((ship) => row(ship, ship === chosen, plan)),
        ),
      ),
    ),
    chosen && particulars(chosen),
  ];
}

function row(ship, selected, plan) {
  const cell = (text, kind = "") => el("td", { class: kind }, text);
  const after = plan?.cpa_after_m[ship.id];
  const role = [ROLES[ship.role], ship.duty && ship.duty !== "none" && words(ship.duty)].filter(Boolean).join(", ");
  return el(
    "tr",
    { "data-id": ship.id, tabindex: 0, class: classes({ dangerous: ship.at_risk, lost: ship.lost, selected }) },
    el("td", { class: "text name" }, ship.lost && el("b", { class: "caution" }, "LOST "), shipName(ship)),
    cell(role || MISSING, "text"),
    cell(compass(ship.bearing_deg), "wide"),
    cell(miles(ship.range_m), "wide"),
    cell(ship.tcpa_s < 0 ? MISSING : miles(ship.dcpa_m), "cpa"),
    cell(ship.tcpa_s < 0 ? "opening" : duration(ship.tcpa_s), "cpa"),
    cell(miles(after), after < ship.required_distance_m && ship.tcpa_s > 0 ? "too-close" : ""),
    cell(figures(ship.K_per_s)),
    cell(figures(ship.T_s)),
    el("td", {}, basis(ship.basis)),
  );
}

export const basis = (name) => el("span", { class: `basis ${name}` }, name);

const withInterval = (value, [low, high]) => `${figures(value)} (${figures(low)}–${figures(high)})`;

function particulars(ship) {
  const crossing = ship.bow_crossing_range_m;
  const facts = [
    ship.name && `MMSI ${ship.id}`,
    `${words(ship.ship_type)}, ${ship.length_m == null ? "length unknown" : metres(ship.length_m)}`,
    ship.status !== "unknown" && words(ship.status),
    `bears ${compass(ship.bearing_deg)} at ${distance(ship.range_m)}`,
    `COG ${compass(ship.course_deg)} at ${fixed(ship.speed_kn, 1, " kn")}`,
    crossing != null && `crosses ${distance(Math.abs(crossing))} ${crossing > 0 ? "ahead" : "astern"}`,
    `K ${withInterval(ship.K_per_s, ship.K_interval)} 1/s, T ${withInterval(ship.T_s, ship.T_interval)} s`,
    `turns fitted: ${ship.turns}`,
  ];
  return el("p", { class: "particulars" }, el("b", {}, shipName(ship)), " ", facts.filter(Boolean).join(" · "));
}
