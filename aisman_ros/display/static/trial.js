// The trial manoeuvre: a question that this screen keeps putting to the advisor. It changes no advice.

import { byId, el, render } from "./dom.js";
import { duration, sided } from "./format.js";
import { clamp } from "./geometry.js";
import { now, post } from "./link.js";

const ASK_EVERY = 2;
const ASK_AFTER_CHANGE = 0.2;
// A trial left on could be taken for the advice.
const ENDS_AFTER = 120;
const STEPPERS = {
  change: { step: 5, low: -170, high: 170, write: (degrees) => sided(degrees, 0, "°") },
  delay: { step: 30, low: 0, high: 1800, write: (seconds) => (seconds ? `in ${duration(seconds)}` : "now") },
  rudder: { step: 5, low: 0, high: 35, write: (degrees) => `Helm ${degrees ? `${degrees}°` : "auto"}` },
};

const VERDICTS = { alter: "Clears.", no_safe_manoeuvre: "DOES NOT CLEAR.", invalid: "NOT CHECKED." };

function outcome({ status, caveats, text }, advisory) {
  const ownCaveats = caveats.filter((caveat) => !advisory.caveats.includes(caveat));
  return [
    el("b", { class: status === "alter" ? "" : "too-close" }, VERDICTS[status]),
    el("span", { class: "caution" }, ` ${ownCaveats.join(" ")} `),
    text,
  ];
}

export class Trial {
  record = null;
  #values = { change: 30, delay: 0, rudder: 0 };
  #error = "";
  #endsAt = 0;
  #askAt = 0;
  #asking = false;
  #question = 0;
  #onAnswer;

  constructor(onAnswer) {
    this.#onAnswer = onAnswer;
    for (const button of document.querySelectorAll(".stepper button")) {
      button.addEventListener("click", () => this.#step(button.parentNode.dataset.name, Number(button.dataset.step)));
    }
    byId("trial-switch").addEventListener("click", () => (this.#endsAt ? this.#end() : this.#begin()));
  }

  // `advisory` is null while none is live.
  update(advisory) {
    const adviceIsValid = Boolean(advisory?.valid);
    if (this.#endsAt && (now() > this.#endsAt || !adviceIsValid)) this.#end();
    if (this.#endsAt && !this.#asking && now() >= this.#askAt) this.#ask();
    for (const stepper of document.querySelectorAll(".stepper")) {
      const { name } = stepper.dataset;
      render(stepper.querySelector("output"), STEPPERS[name].write(this.#values[name]));
    }
    render(byId("trial-switch"), this.#endsAt ? "End" : "Try");
    byId("trial-switch").disabled = !adviceIsValid;
    const hint = adviceIsValid
      ? "Shows on this screen what a turn would do. The advice stays as it is."
      : "Needs valid advice.";
    const waiting = el(
      "span",
      { class: this.#error ? "caution" : "detail" },
      this.#error || (this.#endsAt ? "Asking…" : hint),
    );
    render(byId("trial-result"), this.record ? outcome(this.record, advisory) : waiting);
  }

  #step(name, direction) {
    const { step, low, high } = STEPPERS[name];
    this.#values[name] = clamp(this.#values[name] + direction * step, low, high);
    // No change of course is no manoeuvre.
    this.#values.change ||= direction * step;
    if (this.#endsAt) this.#begin();
  }

  #begin() {
    this.#end();
    this.#endsAt = now() + ENDS_AFTER;
    this.#askAt = now() + ASK_AFTER_CHANGE;
  }

  #end() {
    [this.record, this.#error, this.#endsAt] = [null, "", 0];
    this.#question += 1;
  }

  async #ask() {
    const question = this.#question;
    const { change, delay, rudder } = this.#values;
    [this.#asking, this.#askAt] = [true, now() + ASK_EVERY];
    const [record, error] = await post("trial", {
      course_change_deg: change,
      delay_s: delay,
      rudder_deg: rudder || null,
    }).then(
      (answer) => [answer, null],
      (refusal) => [null, refusal],
    );
    this.#asking = false;
    if (question !== this.#question) return;
    if (error?.unauthorised) this.#end();
    [this.record, this.#error] = [record, error?.message ?? ""];
    this.#onAnswer();
  }
}
