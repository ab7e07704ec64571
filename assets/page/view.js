// The view: what the page shows, its geometry, and its address. Sizes are in device pixels.
// A view has the names of zoomlab's own options. Its zoom is null while the picture is fitted.

const data = JSON.parse(document.getElementById("data").textContent);
const LEAST_ZOOM = 1 / 1024, GREATEST_ZOOM = 256, GREATEST_TILT = 85, LONGEST_SIDE = 8192;

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const wrapped = (value, length) => value - length * Math.floor(value / length);
const rounded = (value, digits) => Number(value.toFixed(digits));
// A pair of numbers, across and down, from a function of the axis.
const pair = of => [of(0), of(1)];
const cosineAndSine = degrees => [Math.cos, Math.sin].map(f => rounded(f(degrees * Math.PI / 180), 12));

const stepOf = view => data.steps[view.step - 1];
const entryOf = (view, name) => stepOf(view).entries.find(entry => entry.name === name);
// The corner and the size of what the page holds of the picture.
const boundsOf = ({part, picture}) => part ? [part.slice(0, 2), part.slice(2)] : [[0, 0], picture];
const isPair = view => view.scene === "split" || view.scene === "diff";
const isFlat = view => !view.rotate && !view.tilt && !view.tile;
// The two settings that hold the compared entries, left and right.
const sidesOf = view => view.side === "right" && isPair(view) ? ["compare", "active"] : ["active", "compare"];

function shownEntries(view) {
  if (view.scene === "grid") return stepOf(view).entries.filter(entry => entry.is_listed);
  return (isPair(view) ? sidesOf(view) : ["active"]).map(side => entryOf(view, view[side]));
}

// The zoom and the centre that the view comes to in a pane, as in engine/view/framing.py.
function framingOf(view, size) {
  const [corner, extent] = boundsOf(stepOf(view)), {shape} = stepOf(view), {rotate, tilt, tile} = view;
  const [width, height] = pair(i => extent[i] * shape[i]);
  const [cos, sin] = cosineAndSine(tile ? 0 : rotate).map(Math.abs);
  const fit = Math.min(size[0] / (width * cos + height * sin), size[1] / (width * sin + height * cos));
  const zoom = view.zoom ?? pair(i => fit * shape[i]);
  const framing = {size, zoom, center: view.center ?? pair(i => corner[i] + extent[i] / 2), rotate, tilt, tile};
  return view.aligned ? aligned(framing) : framing;
}

// With the picture's corner on a whole pixel, which makes 1:1 exact.
function aligned(framing) {
  const {size, zoom, center, rotate, tilt} = framing;
  if (tilt || rotate % 90) return framing;
  const half = rotate % 180 ? wrapped(size[0] - size[1], 2) / 2 : 0;
  const first = pair(i => Math.round(rounded(center[i] * zoom[i] - size[i] / 2, 6) + half) - half);
  return {...framing, center: pair(i => (first[i] + size[i] / 2) / zoom[i])};
}

// On the picture: from the centre to what is seen at this point, counted from the pane's middle.
function offsetAt(framing, [x, y]) {
  const [cos, sin] = cosineAndSine(framing.rotate), [upright, flat] = cosineAndSine(framing.tilt);
  // A hand cannot hold the floor near its horizon.
  if (flat) y = Math.max(y, -0.75 * framing.size[1] * upright / flat);
  const depth = upright + y / framing.size[1] * flat, p = x * upright / depth, q = y / depth;
  return [(p * cos + q * sin) / framing.zoom[0], (q * cos - p * sin) / framing.zoom[1]];
}

// The changes that carry what is at one point of the pane to another, and zoom by a factor.
function carried(framing, from, to, factor = 1) {
  factor = clamp(factor, LEAST_ZOOM / Math.min(...framing.zoom), GREATEST_ZOOM / Math.max(...framing.zoom));
  const zoom = framing.zoom.map(n => Number((n * factor).toPrecision(9)));
  const before = offsetAt(framing, from), after = offsetAt({...framing, zoom}, to);
  return {zoom, center: pair(i => framing.center[i] + before[i] - after[i])};
}

// With its centre on the picture, so that the picture cannot be lost. A part of one does not tile.
function withinReach(view) {
  if (stepOf(view).part) view = {...view, tile: false};
  if (!view.center || view.size) return view;
  const [corner, extent] = boundsOf(stepOf(view)), keep = view.tile ? wrapped : (n, length) => clamp(n, 0, length);
  return {...view, center: pair(i => corner[i] + keep(view.center[i] - corner[i], extent[i]))};
}

// Each gives the framing after so many seconds.
const MOTIONS = {
  drift: (framing, seconds) => {
    const [cos, sin] = cosineAndSine(45 * seconds);
    return {...framing, center: carried(framing, [1.5 * sin, 1.5 * (1 - cos)], [0, 0]).center};
  },
  spin: (framing, seconds) => ({...framing, rotate: wrapped(framing.rotate + 5 * seconds, 360)}),
  zoom: (framing, seconds) => {
    const factor = 2 ** (1.5 * cosineAndSine(22.5 * seconds)[1]);
    return {...framing, ...carried(framing, [0, 0], [0, 0], factor)};
  },
  fly: (framing, seconds) => {
    const ahead = offsetAt({...framing, tilt: 0}, [0, -48 * seconds]);
    return {...framing, center: pair(i => framing.center[i] + ahead[i])};
  },
};

// The address

// Each reader gives a setting's value, or undefined if the text is none.
const oneOf = (...words) => text => words.includes(text) ? text : undefined;
const entryNamed = (text, view) => entryOf(view, text)?.name;
const orNull = (word, read) => text => text === word ? null : read(text);
const numberIn = (low, high) => text => text.trim() && +text >= low && +text <= high ? +text : undefined;
const wholeIn = (low, high) => text => /^\d+$/.test(text) ? numberIn(low, high)(text) : undefined;
const pairOf = read => text => {
  const numbers = text.split(/[x,]/).map(read);
  return numbers.length <= 2 && !numbers.includes(undefined) ? [numbers[0], numbers.at(-1)] : undefined;
};
const READERS = new Map(Object.entries({
  step: wholeIn(1, data.steps.length),
  size: pairOf(wholeIn(1, LONGEST_SIDE)),
  scene: oneOf("single", "grid", "split", "diff"),
  active: entryNamed,
  compare: entryNamed,
  side: oneOf("left", "right"),
  divider: numberIn(0, 1),
  columns: wholeIn(1, 64),
  gain: orNull("auto", numberIn(1, 256)),
  zoom: orNull("fit", pairOf(numberIn(LEAST_ZOOM, GREATEST_ZOOM))),
  center: pairOf(numberIn(-1e9, 1e9)),
  rotate: numberIn(-3600, 3600),
  tilt: numberIn(0, GREATEST_TILT),
  tile: text => !["0", "false", "off", "no"].includes(text),
  motion: orNull("none", oneOf(...Object.keys(MOTIONS))),
}));

// The step's own view, changed by what the address names. Throws if it cannot be read.
function viewOf(address) {
  // URLSearchParams would take the plus of a chain for a space.
  const given = new URLSearchParams(address.replaceAll("+", "%2B"));
  function read(name, view) {
    const value = READERS.get(name)(given.get(name), view);
    if (value === undefined) throw new Error(`The address has a bad ${name}, so this is the first view`);
    return value;
  }
  const step = given.has("step") ? read("step") : 1;
  const view = {...data.steps[step - 1].view, step, size: null};
  if (given.has("size")) view.motion = null;
  if (given.get("zoom") === "fit") Object.assign(view, {center: null, aligned: true});
  if (given.has("center")) view.aligned = false;
  for (const name of READERS.keys()) if (given.has(name)) view[name] = read(name, view);
  return withinReach({...view, rotate: wrapped(view.rotate, 360)});
}

function addressOf(view, framing) {
  const first = viewOf(`step=${view.step}`), [across, down] = framing.zoom;
  const texts = {
    ...view,
    size: view.size?.join("x"),
    zoom: !view.zoom ? "fit" : across === down ? across : `${across}x${down}`,
    center: (view.center ?? view.zoom) && framing.center.map(n => rounded(n, 6)).join(),
    gain: view.gain ?? "auto",
    tile: Number(view.tile),
    motion: view.motion ?? "none",
  };
  const always = ["scene", "active", "compare", "zoom", "center", data.steps.length > 1 && "step"];
  return [...READERS.keys()]
    .filter(name => texts[name] != null && (always.includes(name) || view[name] !== first[name]))
    .map(name => `${name}=${encodeURIComponent(texts[name])}`)
    .join("&").replace(/%2C|%3A|%3D|%2B/g, decodeURIComponent);
}
