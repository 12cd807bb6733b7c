// The advice panel.

import { byId, el, render } from "./dom.js";
import { compass, distance, duration, fixed, metres, sided, words } from "./format.js";
import { distanceBand, reading, rudderDial } from "./gauges.js";
import { signed } from "./geometry.js";

const TITLES = {
  invalid: "ADVICE INVALID",
  clear: "No risk among AIS targets",
  stand_on: "Stand on",
  alter: "Manoeuvre advised",
  turning: "Turning",
  passing: "Passing",
  resume: "Past and clear",
  no_safe_manoeuvre: "NO SAFE MANOEUVRE",
};
const STAGE_TITLES = { may_act: "Stand on: you may act", must_act: "You must act" };
const LONG_ORDER = 26;

export function showAdvice(advisory) {
  const { status, rule, stand_on: standOn } = advisory;
  const title = (status === "stand_on" && STAGE_TITLES[standOn?.stage]) || TITLES[status];
  show(status, rule ? `${title} · Rule ${rule}` : title, advisory.valid ? advice(advisory) : problems(advisory));
}

// Old advice is taken away, not dimmed: nobody must act on it.
export function showLoss({ title, detail }) {
  show("none", title, [el("p", { class: "order" }, "No advice"), el("p", { class: "problem" }, detail)]);
}

function show(status, title, body) {
  byId("advice").dataset.status = status;
  render(byId("status"), title);
  render(byId("advice-body"), body);
}

function problems(advisory) {
  return [
    el("p", { class: "order" }, "No advice"),
    el("div", { class: "why" }, advisory.problems.map((problem) => el("p", { class: "problem" }, problem))),
  ];
}

function advice(advisory) {
  const { order, own, status } = advisory;
  const plan = status === "passing" ? null : advisory.plan;
  return [
    el("p", { class: order.length > LONG_ORDER ? "order long" : "order" }, order),
    el(
      "div",
      { class: "instruments" },
      rudderDial(own.rudder_deg, plan),
      el(
        "div",
        { class: "timing" },
        el("div", { class: "countdown" }, countdown(advisory)),
        plan && distanceBand(plan, status !== "turning" && plan.distance_to_turning_point_m >= 0),
      ),
    ),
    el(
      "div",
      { class: "why" },
      advisory.reason && el("p", { class: "reason" }, advisory.reason),
      advisory.caveats.map((caveat) => el("p", { class: "caution" }, caveat)),
      plan && planNotes(plan),
      el("p", { class: "detail" }, advisory.text.replace(advisory.reason, "").trim()),
    ),
  ];
}

function countdown({ status, plan, own, stand_on: standOn, encounters }) {
  const until = (seconds) => (seconds === 0 ? "NOW" : duration(seconds));
  const pair = (first, second) => [reading(...first, "large"), second && reading(...second)];
  if (status === "stand_on" && standOn) {
    const must = ["Must act in", until(standOn.time_to_must_act_s)];
    return standOn.stage === "hold" ? pair(["May act in", until(standOn.time_to_may_act_s)], must) : pair(must);
  }
  if (status === "passing" && plan) return pair(["Resume in", until(plan.time_to_resume_s)]);
  if (status === "turning" && plan) {
    const toGo = signed(plan.new_heading_deg - (own.heading_deg ?? own.course_deg));
    return pair([`To go to ${compass(plan.new_heading_deg)}`, fixed(Math.abs(toGo), 0, "°")], ["Counter-rudder", sided(plan.counter_rudder_deg, 0, "°")]);
  }
  if (plan) return pair(["Wheel over in", until(plan.time_to_wheel_over_s)], ["At the latest", until(plan.time_to_latest_wheel_over_s)]);
  const [closest] = encounters.filter((ship) => ship.tcpa_s > 0).sort((first, second) => first.dcpa_m - second.dcpa_m);
  return closest && [reading("Closest CPA ahead", distance(closest.dcpa_m)), reading("In", duration(closest.tcpa_s))];
}

function planNotes(plan) {
  const leaving = plan.channel_exit_probability;
  const notes = [
    `Hold ${duration(plan.hold_s)}, then ${sided(plan.counter_rudder_deg, 0, "°")} for ${duration(plan.counter_hold_s)}`,
    `Swept width ${metres(plan.swept_width_m)}`,
    leaving != null && `Risk of leaving the channel ${leaving < 0.001 ? "under 0.1" : fixed(100 * leaving, 1)} %`,
    plan.relaxed.length > 0 && `Limits relaxed: ${plan.relaxed.map(words).join(", ")}`,
  ];
  return el("p", { class: "notes" }, notes.filter(Boolean).join(" · "));
}
