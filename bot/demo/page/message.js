// One message as a bubble, with its keyboard below.
import { element, fromTemplate } from "./dom.js";
import { drawLiveMap } from "./map.js";

const LINK_OR_COMMAND = /((?:https?:\/\/|\bt\.me\/)[!-~]*[\w/=-]|(?<![\p{L}\p{N}_/<>])\/\w{1,64}(?![\p{L}\p{N}_/<>]))/u;
const ATTACHMENTS = {
  contact: "☎️ My phone number",
  voice: "🎤 Voice note, 0:03",
  photo: "🖼️ Photo",
  sticker: "🙂 Sticker",
  document: "📄 File",
};

export function drawMessage(message, pane) {
  const bubble = element(
    "div",
    { className: "bubble" },
    message.photo && drawPhoto(message.photo, pane),
    message.document && drawDocument(message.document),
    message.attachment && element("div", { className: "attachment" }, ATTACHMENTS[message.attachment]),
    message.location && (message.live === null ? drawMap(message.location) : drawLiveMap(message, pane.stations)),
    drawText(message.spans, pane),
    drawFooter(message),
  );
  const className = `message ${message.fromBot ? "from-bot" : "from-user"}`;
  return element("div", { className }, bubble, message.buttons.length && drawKeyboard(message, pane));
}

// Each line is a paragraph with a direction of its own, as in Telegram.
function drawText(spans, pane) {
  const paragraph = () => element("div", { dir: "auto" });
  const text = element("div", { className: "text" }, spans.length && paragraph());
  for (const span of spans) {
    span.text.split("\n").forEach((line, index) => {
      if (index > 0) text.append(paragraph());
      if (line) text.lastChild.append(drawSpan({ ...span, text: line }, pane));
      if (span.styles.includes("blockquote")) text.lastChild.className = "quote";
    });
  }
  return text;
}

function drawSpan({ text, styles, url }, pane) {
  const span = (...children) => element("span", { className: styles.join(" ") }, ...children);
  if (url) return span(drawLink(text, url, pane));
  if (styles.includes("code") || styles.includes("pre")) return span(text);
  // Splitting on a group leaves its matches at the odd places.
  return span(...text.split(LINK_OR_COMMAND).map((part, index) => (index % 2 ? drawLink(part, part, pane) : part)));
}

function drawLink(label, target, pane) {
  const onclick = (event) => {
    event.preventDefault();
    if (target.startsWith("/")) pane.send(target);
    else pane.open(target);
  };
  // The real address, where it is safe, so that it can be copied.
  return element("a", { href: /^https?:\/\//.test(target) ? target : "#", onclick }, label);
}

function drawPhoto(src, pane) {
  const image = element("img", { src, alt: "A picture from the bot" });
  return element("button", { className: "photo", title: "Enlarge", onclick: () => pane.enlarge(src) }, image);
}

function drawDocument({ url, name, size }) {
  return element(
    "a",
    { className: "document", href: url, download: name },
    element("bdi", {}, name),
    element("small", {}, size < 1024 ? `${size} B` : `${(size / 1024).toFixed(1)} KB`),
  );
}

// A pin in place of the map, since the page loads nothing from elsewhere.
function drawMap([latitude, longitude]) {
  const map = fromTemplate("map");
  map.href = `https://www.openstreetmap.org/?mlat=${latitude}&mlon=${longitude}`;
  map.append(`${latitude}, ${longitude}`);
  return map;
}

function drawFooter({ silent, edited, time, location }) {
  const verb = location ? "updated" : "edited";
  return element("footer", {}, silent && fromTemplate("muted"), edited ? `${verb} ${time}` : time);
}

function drawKeyboard({ id, buttons }, pane) {
  const drawButton = ({ label, data, url }) => {
    const onclick = () => (url ? pane.open(url) : pane.tap(id, data));
    return element("button", { dir: "auto", className: url ? "link" : "", onclick }, label);
  };
  const rows = buttons.map((row) => element("div", {}, ...row.map(drawButton)));
  return element("div", { className: "keyboard" }, ...rows);
}
