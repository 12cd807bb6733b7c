// The advice panel.

import { byId, el, render } from "./dom.js";
import { compass, distance, duration, fixed, metres, sided } from "./format.js";
import { distanceBand, reading, rudderDial } from "./gauges.js";
import { signed } from "./geometry.js";
import { Stage, timeToMeetHer, turnStage } from "./stage.js";

const TITLES = {
  invalid: "ADVICE INVALID",
  clear: "No risk among AIS targets",
  stand_on: "Stand on",
  alter: "Manoeuvre advised",
  turning: "Turning",
  passing: "Passing",
  resume: "Resume course",
  no_safe_manoeuvre: "NO SAFE MANOEUVRE",
};
const STAGE_TITLES = { may_act: "We may act", must_act: "We must act" };
const LONG_ORDER = 26;

export function showAdvice(advisory) {
  const { status, rule, stand_on: standOn } = advisory;
  const title =
    (["stand_on", "alter"].includes(status) && rule === 17 && STAGE_TITLES[standOn?.stage]) || TITLES[status];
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
    el(
      "div",
      { class: "why" },
      advisory.problems.map((problem) => el("p", { class: "problem" }, problem)),
    ),
  ];
}

function advice(advisory) {
  const { order, own, plan, rule, reason } = advisory;
  const stage = turnStage(advisory);
  return [
    el("p", { class: order.length > LONG_ORDER ? "order long" : "order" }, order),
    el(
      "div",
      { class: "instruments" },
      rudderDial(own.rudder_deg, stage && advisedRudder(plan, stage)),
      el(
        "div",
        { class: "timing" },
        el("div", { class: "countdown" }, countdown(advisory, stage)),
        stage === Stage.WAITING && distanceBand(plan),
      ),
    ),
    el(
      "div",
      { class: "why" },
      reason && el("p", { class: "reason" }, reason),
      el("p", {}, plan ? planNotes(advisory, stage) : advisory.text.replace(`Rule ${rule}: ${reason}`, "")),
      advisory.caveats.map((caveat) => el("p", { class: "caution" }, caveat)),
    ),
  ];
}

function advisedRudder(plan, stage) {
  const counter = Math.abs(plan.counter_rudder_deg);
  return stage === Stage.MEETING
    ? { angle: plan.counter_rudder_deg, least: counter, most: counter }
    : { angle: plan.rudder_deg, least: plan.rudder_min_deg, most: plan.rudder_max_deg };
}

function until(name, seconds, kind) {
  const isDue = seconds != null && seconds < 0.5;
  return isDue ? reading(name, "NOW", kind) : reading(`${name} in`, duration(seconds), kind);
}

function countdown({ status, plan, own, stand_on: standOn, encounters }, stage) {
  if (status === "stand_on" && standOn) {
    return [until("May act", standOn.time_to_may_act_s, "large"), until("Must act", standOn.time_to_must_act_s)];
  }
  if (stage === Stage.SWINGING || stage === Stage.MEETING) {
    const toGo = Math.abs(signed(plan.new_heading_deg - (own.heading_deg ?? own.course_deg)));
    return [
      until("Meet her", stage === Stage.MEETING ? 0 : timeToMeetHer(plan), "large"),
      reading(`To go to ${compass(plan.new_heading_deg)}`, fixed(toGo, 0, "°")),
    ];
  }
  if (stage || plan?.time_to_wheel_over_s > 0 || (plan && status === "alter")) {
    return [
      until(stage ? "Wheel over" : "Engine order", plan.time_to_wheel_over_s, "large"),
      status === "alter" && until("At the latest", plan.time_to_latest_wheel_over_s),
    ];
  }
  if (plan?.time_to_resume_s != null) return reading("Resume in about", duration(plan.time_to_resume_s), "large");
  const [closest] = encounters.filter((ship) => ship.tcpa_s > 0).sort((first, second) => first.dcpa_m - second.dcpa_m);
  return closest && [reading("Least CPA", distance(closest.dcpa_m)), reading("In", duration(closest.tcpa_s))];
}

function planNotes({ plan, stand_on: standOn }, stage) {
  const leaving = plan.channel_exit_probability;
  const counter = `${sided(plan.counter_rudder_deg, 0, "°")} for ${duration(plan.counter_hold_s)}`;
  const notes = [
    stage === Stage.WAITING && `Hold ${duration(plan.hold_s)}, then ${counter}`,
    stage === Stage.SWINGING && `Then ${counter}`,
    stage && `Swept width ${metres(plan.swept_width_m)}`,
    leaving != null && `Risk of leaving the channel ${leaving < 0.001 ? "under 0.1" : fixed(100 * leaving, 1)} %`,
    standOn?.stage === "may_act" && `Must act in ${duration(standOn.time_to_must_act_s)}`,
  ];
  return notes.filter(Boolean).join(" · ");
}
