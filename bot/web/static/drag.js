// Giving a job to another car: drag it there, or press Space on it and choose the car with the arrows.
const SLACK = 5; // pixels that a click may move
const EDGE = 30; // pixels from the board's top or bottom, at which it scrolls
const hint = document.getElementById("dragging");
let pressed = null;
let drag = null;

export const isDragging = () => Boolean(pressed || drag);

// `tap` gets the tap that shows the preview.
export function allowDragging(tap) {
  const main = document.querySelector("main");
  main.ondragstart = (event) => event.preventDefault();
  main.onpointerdown = ({ target, button, pointerType, clientY }) => {
    const job = target.closest(".job");
    if (job && button === 0 && pointerType !== "touch") pressed = { job, clientY };
  };
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (pressed && !drag && Math.abs(clientY - pressed.clientY) > SLACK) pickUp(pressed.job);
    if (!pressed || !drag) return;
    aimAt(document.elementFromPoint(clientX, clientY)?.closest(".lane"));
    const { top, bottom } = main.getBoundingClientRect();
    main.scrollTop += 10 * ((clientY > bottom - EDGE) - (clientY < top + EDGE));
  });
  addEventListener("pointerup", () => {
    if (pressed && drag) drop(tap);
    pressed = null;
  });
  addEventListener("pointercancel", stop);
  main.addEventListener("focusout", () => pressed || stop());
  addEventListener("keydown", (event) => {
    const job = event.target.closest(".job");
    const keys = drag
      ? { ArrowUp: () => step(-1), ArrowDown: () => step(1), Enter: () => dropByKey(tap), Escape: stop }
      : job && { " ": () => pickUp(job) };
    if (!keys?.[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  });
}

function pickUp(job) {
  const asked = fetch(`desk/takers/${job.dataset.ride}`, { headers: { Accept: "application/json" } });
  const mine = (drag = { job, target: null, answer: asked.then((answer) => answer.json()).catch(() => ({})) });
  job.classList.add("dragged");
  document.body.classList.add("dragging");
  document.getElementById("card").hidden = true;
  aimAt(null);
  mine.answer.then((takers) => {
    if (drag !== mine) return;
    mine.takers = takers;
    for (const lane of document.querySelectorAll(".lane")) {
      const taker = takers[lane.dataset.car];
      if (taker) lane.classList.add(taker.hindrance ? "cannot" : "can");
    }
    aimAt(mine.target);
  });
}

function aimAt(lane) {
  drag.target?.classList.remove("target");
  drag.target = lane;
  lane?.classList.add("target");
  const { takers = {} } = drag;
  const able = lane?.matches(".can") && `${lane.querySelector("b").textContent} ✓`;
  const textContent = takers.problem || takers[lane?.dataset.car]?.hindrance || able || hint.dataset.hint;
  Object.assign(hint, { textContent, hidden: false });
}

// To the next car that can take the job.
async function step(direction) {
  await drag.answer;
  if (!drag) return;
  const from = drag.target ?? drag.job.closest(".lane");
  const lanes = [...document.querySelectorAll(".lane")].filter((lane) => lane === from || lane.matches(".can:not([hidden])"));
  const next = lanes[lanes.indexOf(from) + direction];
  if (!next) return;
  aimAt(next);
  next.querySelector(".car").scrollIntoView({ block: "nearest" });
}

async function drop(tap) {
  const { answer, target } = drag;
  stop();
  const taker = (await answer)[target?.dataset.car];
  if (taker) tap(taker.tap);
  return Boolean(taker);
}

async function dropByKey(tap) {
  if (await drop(tap)) document.querySelector("#chat input").focus();
}

function stop() {
  for (const name of ["dragging", "dragged", "can", "cannot", "target"]) {
    for (const node of document.querySelectorAll(`.${name}`)) node.classList.remove(name);
  }
  [pressed, drag, hint.hidden] = [null, null, true];
}
