// One message as a bubble, with its keyboard below.
import { element, icon } from "./dom.js";
import { drawMap } from "./map.js";

const LINK_OR_COMMAND = /((?:https?:\/\/|\bt\.me\/)[!-~]*[\w/=-]|(?<![\p{L}\p{N}_/<>])\/\w{1,64}(?![\p{L}\p{N}_/<>]))/u;
const PIN = "M12 2a7 7 0 0 0-7 7c0 5 7 13 7 13s7-8 7-13a7 7 0 0 0-7-7zm0 4a3 3 0 1 1 0 6 3 3 0 0 1 0-6z";
const MUTED = "M4.5 18h15l-2.3-3V9.8a5.2 5.2 0 0 0-10.4 0V15zM10.5 21h3M3 3l18 19";
const MOST_STATIONS = 8;

export function drawMessage(message, chat) {
  const bubble = element(
    "div",
    { className: "bubble" },
    message.photo && drawPhoto(message.photo, chat),
    message.document && drawDocument(message.document),
    message.attachment && element("div", { className: "attachment" }, message.attachment),
    message.location && (message.live === null ? drawPin(message.location, chat) : drawLiveMap(message, chat)),
    drawText(message.spans, chat),
    element("footer", {}, message.silent && icon(MUTED, "muted"), message.time),
  );
  const className = `message ${message.fromBot ? "from-bot" : "from-user"}`;
  return element("div", { className }, bubble, message.buttons.length && drawKeyboard(message, chat));
}

// Each line is a paragraph with a direction of its own, as in Telegram.
function drawText(spans, chat) {
  const paragraph = () => element("div", { dir: "auto" });
  const text = element("div", { className: "text" }, spans.length && paragraph());
  for (const span of spans) {
    span.text.split("\n").forEach((line, index) => {
      if (index > 0) text.append(paragraph());
      if (line) text.lastChild.append(drawSpan({ ...span, text: line }, chat));
      if (span.styles.includes("blockquote")) text.lastChild.className = "quote";
    });
  }
  return text;
}

function drawSpan({ text, styles, url }, chat) {
  const span = (...children) => element("span", { className: styles.join(" ") }, ...children);
  if (url) return span(drawLink(text, url, chat));
  if (styles.includes("code") || styles.includes("pre")) return span(text);
  // Splitting on a group leaves its matches at the odd places.
  return span(...text.split(LINK_OR_COMMAND).map((part, index) => (index % 2 ? drawLink(part, part, chat) : part)));
}

function drawLink(label, target, chat) {
  const onclick = (event) => {
    event.preventDefault();
    if (target.startsWith("/")) chat.send(target);
    else chat.open(target);
  };
  // The real address, where it is safe, so that it can be copied.
  return element("a", { href: /^https?:\/\//.test(target) ? target : "#", onclick }, label);
}

function drawPhoto(src, chat) {
  const image = element("img", { src, alt: chat.words.picture });
  return element("button", { className: "photo", onclick: () => enlarge(image) }, image);
}

function enlarge(image) {
  const viewer = element("dialog", { className: "viewer", onclick: () => viewer.close() }, image.cloneNode());
  viewer.onclose = () => viewer.remove();
  document.body.append(viewer);
  viewer.showModal();
}

function drawDocument({ url, name }) {
  return element("a", { className: "document", href: url, download: name }, element("bdi", {}, name));
}

// A pin in place of the map, since the page loads nothing from elsewhere.
function drawPin([latitude, longitude], chat) {
  const href = `https://www.openstreetmap.org/?mlat=${latitude}&mlon=${longitude}`;
  const properties = { className: "pin", href, target: "_blank", rel: "noreferrer", title: chat.words.openMap };
  return element("a", properties, icon(PIN), `${latitude}, ${longitude}`);
}

// A live location as a sketch: the car among its nearest stations.
function drawLiveMap({ location, live }, chat) {
  const distance = ({ point }) => Math.hypot(point[0] - location[0], point[1] - location[1]);
  const stations = [...chat.stations].sort((a, b) => distance(a) - distance(b)).slice(0, MOST_STATIONS);
  const map = drawMap({ stations, cars: [{ point: location }] }, 260, 200, chat.words.map);
  const badge = element("span", { className: "badge" }, live ? chat.words.live : chat.words.liveEnded);
  return element("div", { className: live ? "sketch live" : "sketch" }, map, badge);
}

function drawKeyboard({ id, buttons }, chat) {
  const drawButton = ({ label, data }) => element("button", { dir: "auto", onclick: () => chat.tap(id, data) }, label);
  const rows = buttons.map((row) => element("div", {}, ...row.map(drawButton)));
  return element("div", { className: "keyboard" }, ...rows);
}
