// Keeps the latest of everything that the server has, and knows how old it is.

import { askForToken, token } from "./token.js";

// With the tick in main.js, a loss shows within 3 s.
const SILENT_AFTER = 2.5;
const TARGETS_SILENT_AFTER = 8;
const ANSWER_WITHIN = 2;
const RETRY_AFTER = 0.5;
const POST_WITHIN = 4;

export const now = () => performance.now() / 1000;

export class Link {
  parts = {};
  connected = false;
  #arrived = {};
  #cursor = "";

  age(name) {
    const arrived = this.#arrived[name];
    // The first clock stands still while a tablet sleeps, and the second can be set back.
    return arrived ? Math.max(now() - arrived.steady, Date.now() / 1000 - arrived.wall) : Infinity;
  }

  get live() {
    return this.connected && this.age("advisory") < SILENT_AFTER;
  }

  get targets() {
    return this.age("targets") - this.age("advisory") < TARGETS_SILENT_AFTER ? this.parts.targets?.targets : null;
  }

  async follow(onNews) {
    for (;;) {
      try {
        await this.#poll();
        this.connected = true;
      } catch {
        this.connected = false;
        this.#cursor = "";
      }
      onNews();
      if (!this.connected) await new Promise((resume) => setTimeout(resume, RETRY_AFTER * 1000));
    }
  }

  async #poll() {
    const asked = { steady: now(), wall: Date.now() / 1000 };
    const response = await fetch(`api/news?cursor=${this.#cursor}`, { signal: deadline(ANSWER_WITHIN) });
    if (!response.ok) throw new Error(response.statusText);
    const [head, ...lines] = (await response.text()).split("\n");
    const [cursor, held] = head.split(" ");
    this.#cursor = cursor;
    for (const line of lines) {
      const [name, age] = line.split(" ", 2);
      try {
        this.parts[name] = JSON.parse(line.slice(name.length + age.length + 2));
      } catch {
        continue; // A damaged part grows old like a missing one.
      }
      // Counted from the question, so that time on the wire adds to the age.
      this.#arrived[name] = { steady: asked.steady + (held - age), wall: asked.wall + (held - age) };
    }
  }
}

function deadline(seconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), seconds * 1000);
  return controller.signal;
}

// Throws an Error whose message is for the officer.
export async function post(action, body) {
  const response = await fetch(`api/${action}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Authorization: `Bearer ${token()}` },
    body: JSON.stringify(body),
    signal: deadline(POST_WITHIN),
  }).catch(() => Promise.reject(new Error("No connection.")));
  if (response.status === 401 && (await askForToken())) return post(action, body);
  if (!response.ok) throw Object.assign(new Error(await response.text()), { unauthorised: response.status === 401 });
  return response.json();
}
