// The board is whole without this. It adds live updates, the search, the cards and the zoom.
import { followPointer, refreshCard } from "./card.js";
import { follow } from "./live.js";
import { search } from "./search.js";

const ZOOM_STEP = 1.5;
const main = document.querySelector("main");
const input = document.getElementById("search");
const forwards = document.dir === "rtl" ? -1 : 1;
const track = () => document.querySelector(".ruler .track");
const visibleWidth = () => main.clientWidth - document.querySelector(".ruler .car").offsetWidth;
const span = () => Number(getComputedStyle(track()).getPropertyValue("--span"));

// Returns a function that asks for a fresh board now.
export function openBoard(address, { changed, isPaused = () => false } = {}) {
  const update = () => {
    if (input.value) search(input.value);
    refreshCard();
    showTitle();
    changed?.();
  };
  // First, since it must see the page as it came.
  const refresh = follow(address, update, isPaused);
  followPointer(isPaused);

  // The search and the zoom last from one day's page to the next.
  input.value = sessionStorage.search ?? "";
  input.oninput = () => {
    search((sessionStorage.search = input.value));
    main.querySelector(".searching .found .loaded")?.scrollIntoView({ block: "nearest", inline: "center" });
  };
  if (sessionStorage.zoom) main.style.setProperty("--zoom", sessionStorage.zoom);
  document.getElementById("in").onclick = () => zoom(ZOOM_STEP);
  document.getElementById("out").onclick = () => zoom(1 / ZOOM_STEP);
  main.scrollLeft = forwards * Math.max((document.querySelector(".now")?.offsetWidth ?? 0) - visibleWidth() / 6, 0);
  update();
  return refresh;
}

// What is in the middle stays there. The furthest out is the whole day.
function zoom(factor) {
  const middle = (Math.abs(main.scrollLeft) + visibleWidth() / 2) / track().offsetWidth;
  sessionStorage.zoom = `${Math.min((track().offsetWidth / span()) * factor, 12)}px`;
  main.style.setProperty("--zoom", sessionStorage.zoom);
  main.scrollLeft = forwards * (middle * track().offsetWidth - visibleWidth() / 2);
}

function showTitle() {
  const count = document.querySelector("#needs .count").textContent;
  document.title = (count && `(${count}) `) + document.querySelector("#board > header").dataset.title;
}
