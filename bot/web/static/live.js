// Keeps the board up to date. Only what differs is replaced, so scrolling, typing and focus are undisturbed.
import { noteAnswer, PATIENCE_MS, poll } from "./polling.js";

// Returns a function that asks for a fresh board now. Nothing changes while `isPaused()`.
export function follow(address, changed, isPaused) {
  const shown = () => document.getElementById("board");
  let was = shown().cloneNode(true);
  let [etag, mustBeFresh] = ["none", false];
  const hurry = poll(async () => {
    if (isPaused()) return;
    const seen = mustBeFresh ? "" : etag;
    mustBeFresh = false;
    const { status, headers, html } = await ask(address, seen);
    if (status === 403) return location.reload(); // which says why
    noteAnswer("board", status === 200 || status === 304);
    if (status !== 200 || isPaused()) return;
    const now = new DOMParser().parseFromString(html, "text/html").getElementById("board");
    // A proxy's sign-in page is not the board. In another language, the whole page must turn round.
    if (now?.lang !== document.documentElement.lang) return location.reload();
    patch(shown(), was, now);
    [was, etag] = [now, headers.get("ETag") ?? "none"];
    changed();
  });
  return () => {
    mustBeFresh = true;
    hurry();
  };
}

async function ask(address, etag) {
  try {
    const options = { headers: { "If-None-Match": etag }, signal: AbortSignal.timeout(PATIENCE_MS) };
    const answer = await fetch(address, options);
    return { status: answer.status, headers: answer.headers, html: await answer.text() };
  } catch {
    return {};
  }
}

// `was` and `now` are as the server sent them. `shown` may have gained attributes since.
function patch(shown, was, now) {
  if (was.isEqualNode(now)) return;
  const count = was.childNodes.length;
  if (count && count === now.childNodes.length && was.cloneNode().isEqualNode(now.cloneNode())) {
    [...shown.childNodes].forEach((child, n) => patch(child, was.childNodes[n], now.childNodes[n]));
  } else {
    shown.replaceWith(now.cloneNode(true));
  }
}
