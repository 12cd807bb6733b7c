// The token comes from the address (`#token=...`, which no server or log sees) or from a dialog.

import { byId } from "./dom.js";
import { prefer, preferences } from "./preferences.js";

const dialog = byId("token-dialog");
const input = byId("token");
let answer = () => {};

export const token = () => preferences.token;

// Not modal: the advice and the alarm stay in reach.
export function askForToken() {
  const wasRefused = input.value !== "";
  answer(false);
  input.value = "";
  input.placeholder = wasRefused ? "That token was refused" : "";
  dialog.show();
  return new Promise((resolve) => (answer = resolve));
}

function close(given) {
  dialog.close();
  answer(given);
}

function takeFromAddress() {
  const given = location.hash.match(/^#token=([\w.~-]+)$/);
  if (!given) return;
  prefer({ token: given[1] });
  history.replaceState(null, "", location.pathname);
}

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  prefer({ token: input.value.trim() });
  close(true);
});
byId("token-cancel").addEventListener("click", () => close(false));
addEventListener("hashchange", takeFromAddress);
takeFromAddress();
