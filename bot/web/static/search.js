// Shows only the vehicles, jobs and list entries that have every word.

// As core/text.py folds: case, digits, Arabic letter forms and invisible marks make no difference.
function fold(text) {
  const letters = { "ي": "ی", "ى": "ی", "ئ": "ی", "ك": "ک", "آ": "ا", "أ": "ا", "إ": "ا", "\u200c": " " };
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[يىئكآأإ\u200c]/g, (letter) => letters[letter])
    .replace(/[۰-۹٠-٩]/g, (digit) => digit.charCodeAt(0) % 16)
    .replace(/[\p{Cf}\p{Mn}]/gu, "")
    .replace(/(?<![\d:])0?(\d\d?)[:.](\d\d)/g, "$1:$2"); // 8:30 and 8.30 are 08:30
}

function textOf(node) {
  const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
  let text = "";
  while (walker.nextNode()) text += ` ${walker.currentNode.data}`;
  return fold(text);
}

// A number must match whole: 14 is neither ride 140 nor 14:30.
function pattern(word) {
  const plain = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp((/^\d/.test(word) ? "(?<![\\d:a-z])" : "") + plain + (/\d$/.test(word) ? "(?![\\d:])" : ""));
}

export function search(query) {
  const patterns = (fold(query).match(/[^\s#]+/g) ?? []).map(pattern);
  const aliases = Object.entries(JSON.parse(document.getElementById("data").dataset.aliases)).map(
    ([station, others]) => [pattern(fold(station)), fold(others)],
  );
  const matches = (...nodes) => {
    const shown = patterns.length ? nodes.map(textOf).join("") : "";
    const text = [shown, ...aliases.filter(([station]) => station.test(shown)).map(([, others]) => others)].join(" ");
    return patterns.every((word) => word.test(text));
  };
  for (const lane of document.querySelectorAll(".lane")) {
    const whole = matches(...lane.querySelectorAll(".car :is(b, span:not(.where))"));
    const jobs = [...lane.querySelectorAll(".job")];
    const found = jobs.filter((job) => job.classList.toggle("found", !whole && matches(job.querySelector(".card"))));
    lane.hidden = !whole && !found.length;
    lane.classList.toggle("searching", !whole);
  }
  for (const entry of document.querySelectorAll("aside li")) entry.hidden = !matches(entry);
  document.getElementById("none").hidden = Boolean(document.querySelector(".lane:not([hidden])"));
}
