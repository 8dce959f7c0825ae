// A live location as a sketch: the car among its nearest stations. It loads nothing from elsewhere.
import { element } from "./dom.js";

const [WIDTH, HEIGHT] = [260, 190];
const [SIDE_MARGIN, TOP_MARGIN] = [40, 40]; // room for the labels and the badge
const MOST_STATIONS = 8;

export function drawLiveMap({ location, live }, stations) {
  // East and south of the car, in degrees of latitude.
  const squeeze = Math.cos((location[0] * Math.PI) / 180);
  const nearest = stations
    .map(({ point, ...station }) => ({ ...station, x: (point[1] - location[1]) * squeeze, y: location[0] - point[0] }))
    .sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y))
    .slice(0, MOST_STATIONS);
  const car = { x: 0, y: 0 };
  const place = fit([car, ...nearest]);
  const middle = nearest.reduce((sum, { y }) => sum + y, 0) / nearest.length;
  const sketch = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The car among the stations" },
    ...nearest.map((station) => drawStation(station, place(station), station.y < middle)),
    shape("g", { class: "car", transform: place(car) }, shape("circle", { class: "halo", r: 11 }), shape("circle", { r: 5.5 })),
  );
  const badge = element("span", { className: "badge" }, live ? "Live location" : "Live location ended");
  return element("div", { className: live ? "sketch live" : "sketch" }, sketch, badge);
}

// Gives a function that says where a point goes, so that all of these are in the picture.
function fit(points) {
  const [across, down] = ["x", "y"].map((axis) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, size: most - least || 1e-9 };
  });
  const scale = Math.min((WIDTH - 2 * SIDE_MARGIN) / across.size, (HEIGHT - 2 * TOP_MARGIN) / down.size);
  return ({ x, y }) => `translate(${WIDTH / 2 + (x - across.middle) * scale} ${HEIGHT / 2 + (y - down.middle) * scale})`;
}

// The label goes on the outer side, where the car seldom is.
function drawStation({ name, madeUp }, transform, isNorth) {
  return shape(
    "g",
    { class: madeUp ? "station made-up" : "station", transform },
    madeUp && shape("title", {}, "The config gives it no position, so the bot knows of arrivals here only from taps"),
    shape("circle", { r: 3.5 }),
    shape("text", { y: isNorth ? -10 : 17 }, name),
  );
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}
