// The shared alarm: its button and its sound.

import { byId, render } from "./dom.js";
import { now, post } from "./link.js";
import { prefer, preferences } from "./preferences.js";

const BEEP = { hertz: 880, seconds: 0.15, gain: 0.25, starts: [0, 0.3, 0.6], every: 7 };

export class Alarm {
  ringing = false;
  #link;
  #audio = new AudioContext();
  #nextBeep = 0;
  #wasConnected = false;
  // A screen that has lost the server can only silence itself.
  #lossAcknowledged = false;

  constructor(link) {
    this.#link = link;
    byId("acknowledge").addEventListener("click", () => this.#acknowledge());
    byId("sound").addEventListener("click", () => this.#switchSound());
    // Browsers allow sound only after a first touch.
    addEventListener("click", () => this.#audio.resume());
  }

  update() {
    const { connected, parts } = this.#link;
    if (connected) [this.#wasConnected, this.#lossAcknowledged] = [true, false];
    this.ringing = connected
      ? parts.alarm.cause !== "none" && !parts.alarm.acknowledged
      : this.#wasConnected && !this.#lossAcknowledged;
    document.body.classList.toggle("ringing", this.ringing);
    byId("acknowledge").hidden = !this.ringing;
    render(byId("sound"), preferences.muted ? "Sound off" : this.#audible ? "Sound on" : "Tap for sound");
    byId("sound").classList.toggle("caution", !this.#audible);
    if (!this.ringing) this.#nextBeep = 0;
    else if (this.#audible && now() >= this.#nextBeep) this.#beep();
  }

  get #audible() {
    return !preferences.muted && this.#audio.state === "running";
  }

  #switchSound() {
    prefer({ muted: this.#audible });
  }

  #acknowledge() {
    this.#lossAcknowledged = true;
    // A refusal leaves the alarm ringing, which says enough.
    if (this.#link.connected) post("acknowledge", { id: this.#link.parts.alarm.id }).catch(() => {});
  }

  #beep() {
    this.#nextBeep = now() + BEEP.every;
    for (const start of BEEP.starts) {
      const tone = new OscillatorNode(this.#audio, { frequency: BEEP.hertz });
      tone.connect(new GainNode(this.#audio, { gain: BEEP.gain })).connect(this.#audio.destination);
      tone.start(this.#audio.currentTime + start);
      tone.stop(this.#audio.currentTime + start + BEEP.seconds);
    }
  }
}
