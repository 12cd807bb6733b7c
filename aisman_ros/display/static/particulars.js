// The selected target's particulars, and what the officer can say of it.

import { byId, el } from "./dom.js";
import { compass, distance, duration, figures, fixed, identity, metres, shipName, words } from "./format.js";
import { post } from "./link.js";

export const KINDS = {
  aid: "Aid to navigation",
  virtual_aid: "Virtual aid",
  net_buoy: "Net buoy",
  distress_beacon: "DISTRESS",
  test_beacon: "Beacon under test",
};
const SOURCES = { ais: "AIS", radar: "radar" };

const withInterval = (value, [low, high]) => `${figures(value)} (${figures(low)}–${figures(high)})`;

function vesselFacts(ship) {
  const crossing = ship.bow_crossing_range_m;
  return [
    `${words(ship.ship_type)}, ${ship.length_m == null ? "length unknown" : metres(ship.length_m)}`,
    ship.status !== "unknown" && words(ship.status),
    `COG ${compass(ship.course_deg)} at ${fixed(ship.speed_kn, 1, " kn")}`,
    crossing != null && `crosses ${distance(Math.abs(crossing))} ${crossing > 0 ? "ahead" : "astern"}`,
    ship.danger_distance_m != null && `dangerous inside ${distance(ship.danger_distance_m)}`,
    ship.time_to_last_moment_s != null && `last moment to turn in ${duration(ship.time_to_last_moment_s)}`,
    `K ${withInterval(ship.K_per_s, ship.K_interval)} 1/s, T ${withInterval(ship.T_s, ship.T_interval)} s`,
    `turns fitted: ${ship.turns}`,
  ];
}

// A plain acknowledgement also ends an agreed passing, so it serves to take one back.
function buttons(ship) {
  const button = (text, agreed, isDone) =>
    el("button", { "data-target": ship.id, "data-agreed": agreed, ...(isDone && { disabled: "" }) }, text);
  if (ship.passing_agreed) return button("End the agreement", false);
  const isAlerted = ship.assessed && ship.alert !== "none";
  return [
    isAlerted && button(ship.acknowledged ? "Acknowledged" : "Acknowledge target", false, ship.acknowledged),
    (isAlerted || ship.engaged) && ship.kind === "vessel" && button("Passing agreed", true),
  ];
}

export function particulars(ship, refusal) {
  const facts = [
    `bears ${compass(ship.bearing_deg)} at ${distance(ship.range_m)}`,
    `by ${ship.sources.map((source) => SOURCES[source]).join(" and ")}`,
    ship.name && identity(ship),
    ...(ship.kind === "vessel" ? vesselFacts(ship) : [KINDS[ship.kind]]),
  ];
  const doubts = [
    refusal,
    ship.lost && "The target is lost: its position is by dead reckoning.",
    ship.overruled.length > 0 && `Overruled: the reported ${ship.overruled.join(" and ")}.`,
  ];
  return el(
    "div",
    { class: "particulars" },
    el(
      "p",
      {},
      el("b", {}, `${shipName(ship)} `),
      doubts.map((doubt) => doubt && el("span", { class: "caution" }, `${doubt} `)),
      facts.filter(Boolean).join(" · "),
    ),
    el("div", {}, buttons(ship)),
  );
}

// The result shows in the next advisory. Only a refusal is kept here.
export class TargetActions {
  #refused = {};

  constructor(onAnswer) {
    byId("targets").addEventListener("click", async ({ target }) => {
      const { target: id, agreed } = target.dataset;
      if (!id) return;
      this.#refused = await post("acknowledge_target", { target_id: id, passing_agreed: agreed === "true" }).then(
        () => ({}),
        (error) => ({ id, text: `Not done: ${error.message}` }),
      );
      onAnswer();
    });
  }

  refusalFor(id) {
    return this.#refused.id === id ? this.#refused.text : "";
  }
}
