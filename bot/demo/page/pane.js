// One phone: the chat of its current person, and a switcher if it has several.
import { Chat } from "/static/chat.js";
import { element } from "/static/dom.js";

const lastId = (chat) => chat.messages.at(-1)?.id ?? 0;
const initials = (name) => (name.match(/(?<![\p{L}\u200c])\p{L}/gu) ?? ["?"]).slice(0, 2).join("\u200c");

export class Pane {
  root = document.getElementById("pane").content.firstElementChild.cloneNode(true);
  #read = new Map(); // person -> the last message that was on screen
  #toasts = new Map(); // person -> how many they have had
  #shown = new Map(); // selector -> the JSON that its children were drawn from
  #page;
  #people;
  #person;

  constructor(title, page) {
    this.#page = page;
    const act = (path, body) => page.post(path, { chat: this.#person.id, ...body });
    this.chat = new Chat(this.#find(".chat"), page.words, {
      // Pasting an invitation is how it gets from one pane to another.
      send: (text) => act("/send", { text: this.#readDeepLink(text) ?? text }),
      tap: (message, data) => act("/tap", { message, data }),
      shareContact: () => act("/contact"),
      open: (url) => {
        if (this.#readDeepLink(url)) this.chat.send(url);
        return Boolean(this.#readDeepLink(url));
      },
    });
    this.root.dataset.pane = title;
    this.#find("h2").textContent = title;
    this.#find(".browser").hidden = !page.hasBrowser;
    this.#find(".voice").onclick = () => act("/voice");
    this.#find(".share").onclick = () => act("/share", { on: !this.#person.driver.sharing });
    this.#find(".jam").onclick = () => act("/jam", { on: !this.#person.driver.jammed });
  }

  update(people) {
    this.#people = people;
    const current = (this.#person = people.find((one) => one.id === this.#person?.id) ?? people[0]);
    for (const one of people) {
      if (one === current || !this.#read.has(one.id)) this.#read.set(one.id, lastId(one));
      if (one === current && one.toast.count > this.#toasts.get(one.id)) this.chat.toast(one.toast.text);
      this.#toasts.set(one.id, one.toast.count);
    }
    this.#find(".name").textContent = current.name;
    this.#find(".avatar").textContent = initials(current.name);
    this.#find(".browser").href = `/browser/${current.id}`;
    this.#drawSwitches();
    this.#drawPeople();
    this.chat.update({ ...current, stations: this.#page.stations });
  }

  #find(selector) {
    return this.root.querySelector(selector);
  }

  // Gives the command that a link to this bot stands for.
  #readDeepLink(url) {
    const link = url.match(/^(?:https?:\/\/)?t\.me\/(\w+)\?start=([\w-]{1,64})$/);
    return link?.[1] === this.#page.bot ? `/start ${link[2]}` : null;
  }

  #switchTo(id) {
    this.#person = { id };
    this.chat.clear();
    this.update(this.#people);
  }

  // Redrawing what has not changed would swallow a click that is under way.
  #fill(selector, items, draw) {
    const json = JSON.stringify(items);
    if (this.#shown.get(selector) !== json) this.#find(selector).replaceChildren(...items.map(draw));
    this.#shown.set(selector, json);
  }

  #drawSwitches() {
    const { driver } = this.#person;
    this.#find(".switches").hidden = !driver;
    if (!driver) return;
    this.#fill(".share", [driver.sharing ? "Stop sharing" : "📍 Share live location"], String);
    this.#fill(".jam", [driver.jammed ? "End the jam" : "🚧 Get into a jam"], String);
    this.#find(".jam").hidden = !driver.sharing;
    this.#find(".jam").classList.toggle("on", driver.jammed);
  }

  #drawPeople() {
    const people = this.#people.map(({ id, name, messages }) => ({
      id,
      name,
      current: id === this.#person.id,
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
}
