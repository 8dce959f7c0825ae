import { Pane } from "./pane.js";

const panes = [];

function showLost(lost) {
  document.querySelector(".lost").hidden = !lost;
  document.querySelector(".hint").hidden = lost;
}

// One after another, so that the bot hears things in the order they were done.
let posting = Promise.resolve();
function post(path, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  posting = posting.then(() => fetch(path, options)).catch(() => showLost(true));
}

function render(state) {
  document.querySelector(".clock .day").textContent = state.clock.day;
  document.querySelector(".clock time").textContent = state.clock.time;
  if (!state.clock.movable) {
    document.querySelector(".hint").textContent = "Start ridebot run as the terminal says, then send /start.";
    for (const button of document.querySelectorAll("[data-advance], .board")) button.remove();
  }
  state.panes.forEach(({ title, chats }, index) => {
    if (!panes[index]) {
      panes[index] = new Pane(title, { bot: state.bot, stations: state.stations, words: state.words, hasBrowser: state.clock.movable, post });
      document.querySelector("main").append(panes[index].root);
    }
    panes[index].update(chats);
  });
  followDeepLink();
}

// The board's links lead here, as they would to Telegram. They only ever show a ride or a car.
function followDeepLink() {
  const payload = location.search.match(/^\?start=((?:booking|vehicle)-\d+)$/)?.[1];
  if (!payload) return;
  history.replaceState(null, "", "/");
  const admin = panes.find((pane) => pane.root.dataset.pane === "Admin");
  admin.chat.send(`/start ${payload}`);
  admin.root.scrollIntoView();
}

async function follow() {
  let seen = "";
  for (;;) {
    const state = await fetch(`/state?seen=${seen}`).then((answer) => answer.json()).catch(() => null);
    showLost(!state);
    seen = state?.version ?? "";
    if (state) render(state);
    else await new Promise((resume) => setTimeout(resume, 1000));
  }
}

window.name = "chat"; // the tab that the board's links open in
for (const button of document.querySelectorAll("[data-advance]")) {
  button.onclick = () => post("/advance", { minutes: Number(button.dataset.advance) });
}
follow();
