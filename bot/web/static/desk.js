// The dispatcher's desk. A click on the board is a tap, whose screen opens in the conversation beside it.
import { openBoard } from "./board.js";
import { openConversation } from "./conversation.js";
import { makeSwitch } from "./dom.js";
import { allowDragging, isDragging } from "./drag.js";
import { drawMap } from "./map.js";
import { chime } from "./sound.js";

const mapPane = document.getElementById("map");
const noMap = mapPane.firstElementChild;
let needs = null;
let mapDrawnFrom = "";

const chat = openConversation({ acted: () => refresh() });
const refresh = openBoard(`desk/board${location.search}`, {
  isPaused: isDragging,
  changed: () => {
    soundForNewNeeds();
    showMap();
  },
});

function tap(data) {
  chat.showLatest();
  chat.tap(null, data);
  document.getElementById("chat").scrollIntoView({ block: "nearest" });
}

function soundForNewNeeds() {
  const now = [...document.querySelectorAll("#needs li:not(.past) > a")].map((entry) => entry.dataset.tap);
  if (needs && now.some((need) => !needs.includes(need))) chime();
  needs = now;
}

function showMap() {
  const data = document.getElementById("data").dataset.map;
  const { clientWidth: width, clientHeight: height } = mapPane;
  if (mapPane.hidden || mapDrawnFrom === `${width} ${height} ${data}`) return;
  mapDrawnFrom = `${width} ${height} ${data}`;
  const map = JSON.parse(data);
  mapPane.replaceChildren(map.stations.length ? drawMap(map, width, height, chat.words.map) : noMap);
}

makeSwitch(document.getElementById("show-map"), sessionStorage.map === "true", (on) => {
  [mapPane.hidden, sessionStorage.map] = [!on, on];
});
new ResizeObserver(showMap).observe(mapPane);
allowDragging(tap);

document.addEventListener("click", (event) => {
  const { tap: data, say } = event.target.closest("[data-tap], [data-say]")?.dataset ?? {};
  if (!event.target.closest(".more summary")) document.querySelector(".more").open = false;
  if (data) event.preventDefault();
  if (data) tap(data);
  if (say) chat.send(say);
  // From the keyboard, go on where the screen opens.
  if (say || (data && event.detail === 0)) document.querySelector("#chat input").focus();
});
document.body.classList.add("ready");
