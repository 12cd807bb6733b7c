// The settings that the officer can change. What shows as chosen is always what the advisor says is in force.

import { byId, classes, el, render } from "./dom.js";
import { capital, words } from "./format.js";
import { post } from "./link.js";

const named = (...values) => values.map((value) => [value, capital(words(value))]);

// A value that is not the `usual` one changes which rules apply, so it stands out.
const SETTINGS = {
  "risk.restricted_visibility": {
    title: "Visibility",
    usual: false,
    choices: [
      [false, "Good"],
      [true, "Restricted"],
    ],
  },
  "ship.status": {
    title: "Own status",
    usual: "under_way",
    choices: named(
      ...["under_way", "not_under_command", "restricted_manoeuvrability", "constrained_by_draught"],
      ...["fishing", "sailing", "at_anchor", "moored", "aground"],
    ),
  },
  "risk.preset": { title: "Preset", choices: named("auto", "open_sea", "coastal", "harbour") },
};
// These win over the preset, and only a parameter sets them.
const OVERRIDES = {
  "risk.passing_distance_nm": (miles) => `passing distance ${miles} NM`,
  "risk.moored_distance_nm": (miles) => `distance from moored ships ${miles} NM`,
  "risk.look_ahead_s": (seconds) => `look-ahead ${seconds} s`,
};

export class Settings {
  // Of the latest request: empty, or a sentence for the officer.
  state = "";

  constructor(onChange) {
    const dialog = byId("settings");
    // Not modal: the advice and the alarm stay in reach.
    byId("in-force").addEventListener("click", () => (dialog.open ? dialog.close() : dialog.show()));
    byId("settings-close").addEventListener("click", () => dialog.close());
    dialog.addEventListener("keydown", ({ key }) => key === "Escape" && dialog.close());
    dialog.addEventListener("close", () => (this.state = ""));
    dialog.addEventListener("click", async ({ target }) => {
      const { setting, value } = target.dataset;
      if (!setting) return;
      this.state = "Asking the advisor…";
      this.state = await post("settings", { [setting]: JSON.parse(value) }).then(
        () => "",
        (error) => `Not changed: ${error.message}`,
      );
      onChange();
    });
  }

  // `inForce` is undefined while it is not known.
  show(inForce) {
    const overrides = Object.entries(OVERRIDES)
      .filter(([name]) => Number.isFinite(inForce?.[name]))
      .map(([name, write]) => write(inForce[name]));
    const entries = Object.entries(SETTINGS);
    render(
      byId("in-force"),
      entries.map(([name, setting]) =>
        summary(setting, inForce?.[name], name === "risk.preset" && overrides.length > 0),
      ),
    );
    render(
      byId("settings-body"),
      entries.map(([name, setting]) => group(name, setting, inForce?.[name])),
      overrides.length > 0 && el("p", {}, `Set by parameter, in place of the preset's value: ${overrides.join(", ")}.`),
      el("p", { class: "caution", role: "status" }, this.state),
    );
  }
}

function summary({ title, usual, choices }, value, isOverridden) {
  const text = choices.find(([choice]) => choice === value)?.[1] ?? "Unknown";
  const unusual = usual !== undefined && value !== undefined && value !== usual;
  return el(
    "span",
    { class: classes({ reading: true, unusual }) },
    el("small", {}, title),
    el("b", {}, isOverridden ? `${text}, changed` : text),
  );
}

function group(name, { title, choices }, value) {
  const button = ([choice, text]) =>
    el(
      "button",
      { "data-setting": name, "data-value": JSON.stringify(choice), "aria-pressed": choice === value },
      text,
    );
  return el("fieldset", {}, el("legend", {}, title), choices.map(button));
}
