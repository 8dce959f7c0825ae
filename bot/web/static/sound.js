// The page's one sound, which is off until its person turns it on.
import { makeSwitch } from "./dom.js";

let audio = null;
let lastAt = 0;

export function offerSound() {
  makeSwitch(document.getElementById("sound"), localStorage.sound === "true", (on) => (localStorage.sound = on));
  // A browser allows sound only once its person has touched the page.
  document.addEventListener("click", () => {
    if (localStorage.sound === "true") (audio ??= new AudioContext()).resume();
  });
}

// One event can change both the chat and the board, and sounds once.
export function chime() {
  if (localStorage.sound !== "true" || Date.now() < lastAt + 3000) return;
  lastAt = Date.now();
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: 880 });
  const volume = new GainNode(audio, { gain: 0.2 });
  volume.gain.exponentialRampToValueAtTime(0.001, audio.currentTime + 0.6);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.6);
}
