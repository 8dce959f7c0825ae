// A job's card, beside the bar that is pointed at. A finger cannot hover, so its tap opens the card.
const card = document.getElementById("card");
let shown = null;

function show(bar) {
  shown = bar;
  card.hidden = !bar;
  if (!bar) return;
  card.replaceChildren(...bar.closest(".job").querySelector(".card").cloneNode(true).childNodes);
  const { left, right, top, bottom } = bar.getBoundingClientRect();
  // To the side, so that the rows above and below can still be pointed at.
  const x = right + card.offsetWidth < innerWidth ? right : left - card.offsetWidth;
  const y = x < 0 ? bottom : Math.min(top, innerHeight - card.offsetHeight - 4);
  Object.assign(card.style, { left: `${Math.max(x, 4)}px`, top: `${Math.max(y, 0)}px` });
}

export function refreshCard() {
  show(shown?.isConnected ? shown : null);
}

export function followPointer(isPaused) {
  let touching = false;
  const point = ({ target }) => card.contains(target) || show(isPaused() ? null : target.closest(".job .bar"));
  document.onpointerover = (event) => {
    touching = event.pointerType === "touch";
    if (!touching) point(event);
  };
  document.addEventListener("focusin", (event) => touching || point(event));
  const open = (event) => {
    if (touching && event.target.closest(".job")) {
      event.preventDefault();
      event.stopPropagation();
    }
    point(event);
  };
  document.addEventListener("click", open, { capture: true });
  document.onkeydown = (event) => {
    if (event.key === "Escape") show(null);
  };
  document.querySelector("main").onscroll = () => show(null);
}
