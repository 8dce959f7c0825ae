// The signed-in person's own conversation with the bot.
import { Chat } from "./chat.js";
import { noteAnswer, PATIENCE_MS, poll } from "./polling.js";
import { chime, offerSound } from "./sound.js";

const TRIES = 3;

// `changed` gets each new state. `acted` is called once the bot has handled a tap or a line.
export function openConversation({ changed, acted }) {
  const root = document.getElementById("chat");
  const words = JSON.parse(root.dataset.words);
  let [version, newest, acting] = ["", null, Promise.resolve()];

  // One after another, so that the bot hears things in the order they were done.
  const act = (action) => (acting = acting.then(() => send(action)));
  const chat = new Chat(root, words, {
    send: (text) => act({ text }),
    tap: (message, tap) => act({ tap, message }),
    shareContact: () => {
      const phone = prompt(words.phone)?.trim();
      if (phone) act({ phone });
    },
  });

  async function send(action) {
    const nonce = crypto.getRandomValues(new Uint32Array(3)).join("-"); // so that a second try counts once
    const { toast, problem } = (await post("chat/act", { ...action, nonce }, TRIES)) ?? { problem: words.notSent };
    if (toast || problem) chat.toast(toast || problem);
    if (problem && action.text) chat.giveBack(action.text);
    hurry();
    acted?.();
  }

  const hurry = poll(async () => {
    const answer = await fetch(`chat/messages?seen=${version}`, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
    if (answer?.status === 403) return location.reload(); // which says that they are signed out
    const state = answer?.status === 200 ? await answer.json().catch(() => null) : null;
    noteAnswer("chat", Boolean(state) || answer?.status === 204);
    if (!state) return;
    if (state.language !== document.documentElement.lang) return location.reload();
    const last = state.messages.at(-1)?.id ?? 0;
    if (newest !== null && state.messages.some(({ id, sounds }) => sounds && id > newest)) chime();
    [version, newest] = [state.version, Math.max(last, newest)];
    document.getElementById("down").hidden = !state.telegramIsDown;
    chat.update(state);
    changed?.(state);
  });

  offerSound();
  return chat;
}

// Gives the bot's answer, or null if none came.
export async function post(path, body, tries = 1) {
  const headers = { "Content-Type": "application/json", Accept: "application/json" };
  for (let tried = 0; tried < tries; tried++) {
    try {
      const options = { method: "POST", headers, body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE_MS) };
      return await (await fetch(path, options)).json();
    } catch {
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
  return null;
}
