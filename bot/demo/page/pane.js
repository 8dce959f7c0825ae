// One phone: the chat of its current person, and a switcher if it has several.
import { element, fromTemplate } from "./dom.js";
import { drawMessage } from "./message.js";

const TOAST_MS = 3500;

const lastId = (chat) => chat.messages.at(-1)?.id ?? 0;
const initials = (name) => (name.match(/(?<![\p{L}\u200c])\p{L}/gu) ?? ["?"]).slice(0, 2).join("\u200c");

export class Pane {
  root = fromTemplate("pane");
  #drawn = new Map(); // message id -> its node, and the JSON that it was drawn from
  #read = new Map(); // chat id -> the last message that was on screen
  #toasts = new Map(); // chat id -> how many it has had
  #shown = new Map(); // selector -> the JSON that its children were drawn from
  #page;
  #chats;
  #chat;
  #toastTimer;

  constructor(title, page) {
    this.#page = page;
    this.root.dataset.pane = title;
    this.#find("h2").textContent = title;
    this.#find(".menu-button").onclick = () => this.#openMenu(this.#find(".menu").hidden);
    this.#find(".history").onclick = () => this.#openMenu(false);
    this.#find(".contact").onclick = () => page.post("/contact", { chat: this.#chat.id });
    this.#find(".voice").onclick = () => this.#act("/voice");
    this.#find(".share").onclick = () => this.#act("/share", { on: !this.#chat.driver.sharing });
    this.#find(".jam").onclick = () => this.#act("/jam", { on: !this.#chat.driver.jammed });
    this.root.onkeydown = (event) => {
      if (event.key === "Escape") this.#openMenu(false);
    };
    this.#find("form").onsubmit = (event) => {
      event.preventDefault();
      const text = this.#find("input").value.trim();
      this.#find("input").value = "";
      // Pasting an invitation is how it gets from one pane to another.
      if (text) this.send(this.#startCommand(text) ?? text);
    };
  }

  get stations() {
    return this.#page.stations;
  }

  update(chats) {
    this.#chats = chats;
    this.#chat = chats.find((chat) => chat.id === this.#chat?.id) ?? chats[0];
    for (const chat of chats) {
      if (chat === this.#chat || !this.#read.has(chat.id)) this.#read.set(chat.id, lastId(chat));
      if (chat === this.#chat && chat.toast.count > this.#toasts.get(chat.id)) this.#toast(chat.toast.text);
      this.#toasts.set(chat.id, chat.toast.count);
    }
    this.#find(".name").textContent = this.#chat.name;
    this.#find(".avatar").textContent = initials(this.#chat.name);
    const { contactButton } = this.#chat;
    Object.assign(this.#find(".contact"), { textContent: contactButton, hidden: !contactButton });
    this.#drawSwitches();
    this.#drawPeople();
    this.#drawMenu();
    this.#drawHistory();
  }

  send(text) {
    this.#act("/send", { text });
  }

  tap(message, data) {
    this.#page.post("/tap", { chat: this.#chat.id, message, data });
  }

  open(url) {
    const command = this.#startCommand(url);
    if (command) this.send(command);
    else if (/^https?:\/\//.test(url)) window.open(url, "_blank", "noopener,noreferrer");
  }

  enlarge(url) {
    this.#page.enlarge(url);
  }

  #find(selector) {
    return this.root.querySelector(selector);
  }

  #act(path, body) {
    this.#openMenu(false);
    this.#find(".history").scrollTop = 0;
    this.#page.post(path, { chat: this.#chat.id, ...body });
  }

  #startCommand(url) {
    const link = url.match(/^(?:https?:\/\/)?t\.me\/(\w+)\?start=([\w-]{1,64})$/);
    return link?.[1] === this.#page.bot ? `/start ${link[2]}` : null;
  }

  #switchTo(id) {
    this.#chat = { id };
    this.#drawn.clear();
    this.#find(".history").replaceChildren();
    this.#find(".toast").hidden = true;
    this.update(this.#chats);
  }

  #openMenu(open) {
    this.#find(".menu").hidden = !open;
    this.#find(".menu-button").ariaExpanded = open;
  }

  #toast(text) {
    const toast = Object.assign(this.#find(".toast"), { textContent: text, hidden: false });
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => (toast.hidden = true), TOAST_MS);
  }

  // Redrawing what has not changed would swallow a click that is under way.
  #fill(selector, items, draw) {
    const json = JSON.stringify(items);
    if (this.#shown.get(selector) !== json) this.#find(selector).replaceChildren(...items.map(draw));
    this.#shown.set(selector, json);
  }

  #drawSwitches() {
    const { driver } = this.#chat;
    this.#find(".switches").hidden = !driver;
    if (!driver) return;
    this.#fill(".share", [driver.sharing ? "Stop sharing" : "📍 Share live location"], String);
    this.#fill(".jam", [driver.jammed ? "End the jam" : "🚧 Get into a jam"], String);
    this.#find(".jam").hidden = !driver.sharing;
    this.#find(".jam").classList.toggle("on", driver.jammed);
  }

  #drawPeople() {
    const people = this.#chats.map(({ id, name, messages }) => ({
      id,
      name,
      current: id === this.#chat.id,
      unread: messages.filter((message) => message.fromBot && message.id > this.#read.get(id)).length,
    }));
    this.#fill(".people", people.length > 1 ? people : [], ({ id, name, current, unread }) => {
      const badge = unread && element("span", { className: "unread" }, String(unread));
      const properties = { title: name, ariaPressed: current, onclick: () => this.#switchTo(id) };
      const button = element("button", properties, element("bdi", {}, name.split(" ")[0]), badge);
      button.dataset.chat = id;
      return button;
    });
  }

  #drawMenu() {
    this.#find(".menu-button").hidden = this.#chat.commands.length === 0;
    this.#fill(".menu", this.#chat.commands, ([name, description]) =>
      element(
        "button",
        { onclick: () => this.send(`/${name}`) },
        element("b", {}, `/${name}`),
        element("span", { dir: "auto" }, description),
      ),
    );
  }

  #drawHistory() {
    const history = this.#find(".history");
    const list = history.firstElementChild ?? history.appendChild(element("div", {}));
    const stale = this.#drawn;
    this.#drawn = new Map();
    for (const message of this.#chat.messages) {
      const json = JSON.stringify(message);
      const old = stale.get(message.id);
      const node = old?.json === json ? old.node : drawMessage(message, this);
      if (!old) list.append(node);
      else if (node !== old.node) old.node.replaceWith(node);
      this.#drawn.set(message.id, { json, node });
      stale.delete(message.id);
    }
    for (const { node } of stale.values()) node.remove();
  }
}
