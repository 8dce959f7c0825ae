// Stations and cars in the Web Mercator projection. It loads nothing from elsewhere, unless given `tiles`.
import { shape } from "./dom.js";

const TILE = 256;
const MARGIN = 48; // room for the labels
const CLOSEST_ZOOM = 16;
const [ROW, LETTER_WIDTH] = [18, 6.6];
const STEPS = Array.from({ length: 21 }, (_, n) => (n - 10) * ROW);
const NEARBY = STEPS.flatMap((east) => STEPS.map((south) => [east, south])).sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

export function drawMap({ stations, cars, tiles, credit }, width, height, label) {
  const view = fit([...stations, ...cars], width, height, Boolean(tiles));
  return shape(
    "svg",
    { class: "map", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": label },
    ...(tiles ? drawTiles(tiles, view, width, height) : []),
    ...stations.map((station) => drawStation(station, view.place(station))),
    ...drawCars(cars, stations, view.place, width, height),
    tiles && credit && shape("text", { class: "credit", x: width - 4, y: height - 4 }, credit),
  );
}

// As shares of the world's width, from its north-west corner.
function project([latitude, longitude]) {
  const north = Math.asinh(Math.tan((latitude * Math.PI) / 180));
  return [(longitude + 180) / 360, (1 - north / Math.PI) / 2];
}

// Finds the closest zoom that shows all of these. Tiles come only in whole zooms.
function fit(things, width, height, isWhole) {
  const points = things.map(({ point }) => project(point));
  const [across, down] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, size: most - least };
  });
  const room = (pixels, { size }) => Math.max(pixels - 2 * MARGIN, 1) / size / TILE;
  const exact = Math.max(Math.min(Math.log2(Math.min(room(width, across), room(height, down))), CLOSEST_ZOOM), 0);
  const zoom = isWhole ? Math.floor(exact) : exact;
  const world = TILE * 2 ** zoom;
  const [left, top] = [across.middle * world - width / 2, down.middle * world - height / 2];
  const place = ({ point }) => project(point).map((share, axis) => share * world - [left, top][axis]);
  return { zoom, left, top, place };
}

function drawTiles(address, { zoom, left, top }, width, height) {
  const tiles = [];
  for (let x = Math.floor(left / TILE); x * TILE < left + width; x++) {
    for (let y = Math.floor(top / TILE); y * TILE < top + height; y++) {
      const href = address.replace("{z}", zoom).replace("{x}", x).replace("{y}", y);
      tiles.push(shape("image", { href, x: x * TILE - left, y: y * TILE - top, width: TILE, height: TILE }));
    }
  }
  return tiles;
}

function drawStation({ name, madeUp }, [x, y]) {
  const attributes = { class: madeUp ? "station made-up" : "station", transform: `translate(${x} ${y})` };
  return shape("g", attributes, shape("circle", { r: 3.5 }), shape("text", { y: -9 }, name));
}

// Each car takes the nearest room that no name covers. One with no name is a dot.
function drawCars(cars, stations, place, width, height) {
  const measure = (name) => name.length * LETTER_WIDTH + 10;
  const taken = stations.flatMap((station) => {
    const [x, y] = place(station);
    return [{ x, y: y - 13, size: measure(station.name) }, { x, y: y - 4, size: 8 }];
  });
  const isFree = ({ x, y, size }) =>
    Math.abs(x - width / 2) < (width - size) / 2 &&
    Math.abs(y - height / 2) < (height - ROW) / 2 &&
    taken.every((box) => Math.abs(box.y - y) >= ROW || Math.abs(box.x - x) >= (box.size + size) / 2 + 2);
  // Those that are seen go first, since their place is the more exact.
  return [...cars].sort((a, b) => b.seen - a.seen).map((car) => {
    const [x, y] = place(car);
    if (!car.name) return shape("g", { class: "marker" }, shape("circle", { cx: x, cy: y, r: 6 }));
    const size = measure(car.name);
    const boxes = NEARBY.map(([east, south]) => ({ x: x + east, y: y + south, size }));
    const box = boxes.find(isFree) ?? boxes[0];
    taken.push(box);
    return drawCar(car, box.x - size / 2, box.y - 8, size);
  });
}

function drawCar({ name, state, seen, tap }, x, y, size) {
  return shape(
    "a",
    { class: `marker ${state} ${seen ? "seen" : ""}`, href: "#", "data-tap": tap },
    shape("rect", { x, y, width: size, height: 16, rx: 8 }),
    shape("text", { x: x + size / 2, y: y + 12 }, name),
  );
}
