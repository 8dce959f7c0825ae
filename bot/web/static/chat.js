// Draws a conversation, and passes on what its person does. It knows nothing of where the messages come from.
import { element, icon } from "./dom.js";
import { drawMessage } from "./message.js";

const TOAST_MS = 4000;
const ARROW = "M3 4l19 8-19 8 2-6.5 10-1.5-10-1.5z";

export class Chat {
  stations = [];
  #drawn = new Map(); // message id -> its node, and the JSON that it was drawn from
  #commands = "";
  #root;
  #actions;
  #toastTimer;

  // `actions` has send(text), tap(message, data) and shareContact(), and may have open(url).
  constructor(root, words, actions) {
    [this.#root, this.words, this.#actions] = [root, words, actions];
    const input = element("input", { dir: "auto", placeholder: words.message, ariaLabel: words.message, maxLength: 4096, autocomplete: "off" });
    const menu = element("div", { className: "menu", hidden: true });
    const onsubmit = (event) => {
      event.preventDefault();
      if (input.value.trim()) this.send(input.value.trim());
      input.value = "";
    };
    root.classList.add("chat");
    root.append(
      element(
        "div",
        { className: "screen" },
        element("div", { className: "history", role: "log", onclick: () => this.#openMenu(false) }, element("div", {})),
        element("div", { className: "toast", role: "status", dir: "auto", hidden: true }),
        menu,
      ),
      element(
        "form",
        { onsubmit },
        element("button", { type: "button", className: "menu-button", onclick: () => this.#openMenu(menu.hidden) }, words.menu),
        input,
        element("button", { className: "send", ariaLabel: words.send }, icon(ARROW)),
      ),
      element("button", { className: "contact", dir: "auto", hidden: true, onclick: () => actions.shareContact() }),
    );
    root.onkeydown = (event) => {
      if (event.key === "Escape") this.#openMenu(false);
    };
  }

  update({ messages, commands, contactButton, stations }) {
    this.stations = stations;
    Object.assign(this.#find(".contact"), { textContent: contactButton, hidden: !contactButton });
    this.#drawMenu(commands);
    this.#drawHistory(messages);
  }

  send(text) {
    this.showLatest();
    this.#actions.send(text);
  }

  tap(message, data) {
    this.#actions.tap(message, data);
  }

  open(url) {
    if (this.#actions.open?.(url)) return;
    if (/^https?:\/\//.test(url)) window.open(url, "_blank", "noopener,noreferrer");
  }

  showLatest() {
    this.#openMenu(false);
    this.#find(".history").scrollTop = 0;
  }

  // For a line that did not get through.
  giveBack(text) {
    this.#find("input").value ||= text;
  }

  toast(text) {
    const toast = Object.assign(this.#find(".toast"), { textContent: text, hidden: false });
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => (toast.hidden = true), TOAST_MS);
  }

  clear() {
    this.#drawHistory([]);
    this.#find(".toast").hidden = true;
  }

  #find(selector) {
    return this.#root.querySelector(selector);
  }

  #openMenu(open) {
    this.#find(".menu").hidden = !open;
    this.#find(".menu-button").ariaExpanded = open;
  }

  // Redrawing what has not changed would swallow a click that is under way.
  #drawMenu(commands) {
    if (this.#commands === JSON.stringify(commands)) return;
    this.#commands = JSON.stringify(commands);
    const draw = ([name, description]) =>
      element("button", { onclick: () => this.send(`/${name}`) }, element("b", { dir: "ltr" }, `/${name}`), element("span", { dir: "auto" }, description));
    this.#find(".menu-button").hidden = commands.length === 0;
    this.#find(".menu").replaceChildren(...commands.map(draw));
  }

  #drawHistory(messages) {
    const list = this.#find(".history > div");
    const stale = this.#drawn;
    this.#drawn = new Map();
    let previous = null;
    for (const message of messages) {
      const json = JSON.stringify(message);
      const old = stale.get(message.id);
      const node = old?.json === json ? old.node : drawMessage(message, this);
      if (!old) list.insertBefore(node, previous ? previous.nextSibling : list.firstChild);
      else if (node !== old.node) replaceKeepingFocus(old.node, node);
      this.#drawn.set(message.id, { json, node });
      stale.delete(message.id);
      previous = node;
    }
    for (const { node } of stale.values()) node.remove();
  }
}

// So that Tab goes on from the message that was just answered.
function replaceKeepingFocus(old, fresh) {
  const hadFocus = old.contains(document.activeElement);
  old.replaceWith(fresh);
  if (hadFocus) Object.assign(fresh, { tabIndex: -1 }).focus({ preventScroll: true });
}
