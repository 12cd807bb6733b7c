// What this screen remembers. A browser that refuses storage remembers until it reloads.

const KEY = "aisman";

function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null;
  }
}

export const preferences = {
  night: matchMedia("(prefers-color-scheme: dark)").matches,
  headUp: false,
  relative: false,
  vectorMinutes: 6,
  rangeMiles: null,
  muted: false,
  token: "",
  ...stored(),
};

export function prefer(changes) {
  Object.assign(preferences, changes);
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences));
  } catch {
    // Nothing to do: see above.
  }
}
