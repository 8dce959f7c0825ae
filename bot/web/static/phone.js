// The conversation as a page of its own, from which a driver can send the car's position.
import { openConversation, post } from "./conversation.js";
import { makeSwitch } from "./dom.js";

const EVERY_MS = 10000;
const sharing = document.getElementById("sharing");
const chat = openConversation({ changed: ({ isDriver }) => (sharing.hidden = !isDriver) });
let timer = null;

// Asked for each time, since a watch says nothing while the car stands still.
function sendPosition() {
  const send = ({ coords: { latitude, longitude, accuracy }, timestamp }) =>
    timer && post("chat/position", { latitude, longitude, accuracy, age: Math.max(Date.now() - timestamp, 0) / 1000 });
  const fail = (error) => {
    if (error.code !== error.PERMISSION_DENIED) return; // a tunnel, say
    chat.toast(chat.words.noPosition);
    setSharing(false);
  };
  navigator.geolocation.getCurrentPosition(send, fail, { enableHighAccuracy: true, timeout: EVERY_MS });
}

function keepScreenOn() {
  if (timer && !document.hidden) navigator.wakeLock?.request().catch(() => {});
}

const setSharing = makeSwitch(sharing.querySelector("button"), sessionStorage.sharing === "true", (on) => {
  if (timer && !on) post("chat/position", {});
  clearInterval(timer);
  [timer, sessionStorage.sharing] = [on ? setInterval(sendPosition, EVERY_MS) : null, on];
  if (on) sendPosition();
  keepScreenOn();
});
document.addEventListener("visibilitychange", keepScreenOn);
