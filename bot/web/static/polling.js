// Asks again and again: soon after something has happened, and then more and more seldom.
const SOONEST_MS = 60;
const USUAL_MS = 2000;
const HIDDEN_MS = 10000;
export const PATIENCE_MS = 15000;

// Returns a function that makes it ask at once, and then soon again.
export function poll(ask) {
  let pause = USUAL_MS;
  let wake = () => {};
  let isHurried = false;
  (async () => {
    for (;;) {
      isHurried = false;
      await ask();
      if (isHurried) continue;
      await new Promise((resume) => setTimeout((wake = resume), document.hidden ? HIDDEN_MS : pause));
      pause = Math.min(pause * 2, USUAL_MS);
    }
  })();
  const hurry = () => {
    [pause, isHurried] = [SOONEST_MS, true];
    wake();
  };
  document.addEventListener("visibilitychange", () => document.hidden || hurry());
  return hurry;
}

const failing = new Set();

export function noteAnswer(asker, hasCome) {
  if (hasCome) failing.delete(asker);
  else failing.add(asker);
  document.getElementById("lost").hidden = failing.size === 0;
}
