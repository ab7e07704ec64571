// Draws a view: its panes on the stage, and the pictures in the dock.

const one = selector => document.querySelector(selector);
const all = selector => [...document.querySelectorAll(selector)];

// The gain of the last difference that was drawn.
let gainShown = 1;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Each pane's corner, and their one size. It is even, so an address keeps 1:1 exact in any window.
function layoutOf(view) {
  const boxes = all(".pane").map(pane => pane.getBoundingClientRect());
  const corners = boxes.map(box => [box.x, box.y].map(n => Math.round(n * devicePixelRatio)));
  const even = side => Math.max(2, 2 * Math.floor(Math.min(...boxes.map(box => box[side])) * devicePixelRatio / 2));
  return {corners, size: view.size && view.scene !== "grid" ? view.size : [even("width"), even("height")]};
}

// The count of columns that gives the largest panes.
function columnsFor(count) {
  const {width, height} = one("#stage").getBoundingClientRect();
  const merit = columns => Math.min(width / columns, 1.2 * (height / Math.ceil(count / columns) - 28));
  return Array.from({length: count}, (_, n) => n + 1).reduce((best, n) => merit(n) > merit(best) ? n : best);
}

function drawStage(view, {corners}, framing, limit) {
  const canvas = one("#screen"), pen = canvas.getContext("2d"), step = stepOf(view);
  const box = one("#stage").getBoundingClientRect();
  const origin = [box.x, box.y].map(n => Math.round(n * devicePixelRatio));
  const size = view.size ?? [box.width, box.height].map(n => Math.max(1, Math.floor(n * devicePixelRatio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  // Layout may put an edge between two device pixels, which blurs. A transform is exact.
  canvas.style.transform = `scale(${1 / devicePixelRatio}) translate(${origin[0]}px, ${origin[1]}px)`;
  pen.clearRect(0, 0, ...size);

  const places = corners.map(corner => pair(i => corner[i] - origin[i])), entries = shownEntries(view);
  for (const place of places) {
    pen.fillStyle = step.background ?? "transparent";
    pen.fillRect(...place, ...framing.size);
    if (step.has_alpha && !step.background && !view.size) drawCheckers(pen, place, framing, boundsOf(step));
  }
  if (view.scene === "diff") return drawDifference(pen, entries, framing, limit, view.gain);
  if (view.scene !== "split") return entries.forEach((entry, n) => paint(pen, entry, framing, places[n], limit));
  const cut = Math.round(view.divider * framing.size[0]);
  paint(pen, entries[0], framing, places[0], limit, [0, cut]);
  paint(pen, entries[1], framing, places[0], limit, [cut, framing.size[0]]);
}

function drawCheckers(pen, place, framing, [corner, extent]) {
  const square = Math.round(8 * devicePixelRatio), {size, zoom, center} = framing;
  const tile = element("canvas", {width: 2 * square, height: 2 * square}).getContext("2d");
  for (const [x, y] of [[0, 0], [0, 1], [1, 0], [1, 1]]) {
    tile.fillStyle = x === y ? "#686868" : "#8c8c8c";
    tile.fillRect(x * square, y * square, square, square);
  }
  const onPane = at => pair(i => Math.round(clamp((at[i] - center[i]) * zoom[i] + size[i] / 2, 0, size[i])));
  const [from, to] = isFlat(framing) ? [onPane(corner), onPane(pair(i => corner[i] + extent[i]))] : [[0, 0], size];
  pen.fillStyle = pen.createPattern(tile.canvas, "repeat");
  pen.fillRect(...pair(i => place[i] + from[i]), ...pair(i => to[i] - from[i]));
}

// Each pixel's greatest error in any channel, in false colour, as in engine/analysis/difference.py.
function drawDifference(pen, entries, framing, limit, gain) {
  const [a, b] = entries.map(entry => pixelsOf(entry, framing, limit)), [width, height] = framing.size;
  // A stored frame covers only a part of the picture.
  const hasFrame = entries.some(entry => layerOf(entry)?.is_frame);
  const errors = new Int16Array(width * height).fill(-1), counts = new Array(256).fill(0);
  for (let n = 0, i = 0; n < errors.length; n++, i += 4) {
    if (hasFrame ? !a[i + 3] || !b[i + 3] : !a[i + 3] && !b[i + 3]) continue;
    for (let c = i; c < i + 4; c++) errors[n] = Math.max(errors[n], Math.abs(a[c] - b[c]));
    counts[errors[n]]++;
  }
  // The highest power of two that keeps all but a few errors on the scale.
  const above = level => counts.slice(level).reduce((sum, count) => sum + count, 0);
  gain ??= [256, 128, 64, 32, 16, 8, 4, 2, 1].find(n => above(256 / n + 1) <= 0.005 * above(1));
  gainShown = gain;

  const heat = new Uint32Array(Uint8Array.from(data.heat).buffer);
  const image = pen.createImageData(width, height), colours = new Uint32Array(image.data.buffer);
  errors.forEach((error, n) => {
    const flipped = (height - 1 - Math.floor(n / width)) * width + n % width;
    if (error >= 0) colours[flipped] = heat[Math.min(Math.round(error * gain), 256)];
  });
  pen.putImageData(image, 0, 0);

  const ramp = Object.assign(one("#scale canvas"), {width: heat.length});
  ramp.getContext("2d").putImageData(new ImageData(Uint8ClampedArray.from(data.heat), heat.length), 0, 0);
  const greatest = Math.max(counts.findLastIndex(Boolean), 0);
  one("#scale :last-child").textContent = `${rounded(256 / gain, 1)} levels; greatest ${greatest}`;
}

// The middle of the view through each filter, near enough to tell them apart.
function drawTiles(view, framing) {
  const {clientWidth, clientHeight} = one("#tiles canvas");
  const size = [clientWidth, clientHeight].map(n => Math.max(1, Math.round(n * devicePixelRatio)));
  const zoom = framing.zoom.map(n => n * Math.max(1, 6 * devicePixelRatio / framing.zoom[0]));
  all("#tiles canvas").forEach((canvas, n) => {
    [canvas.width, canvas.height] = size;
    const close = {...framing, size, zoom, rotate: 0, tilt: 0};
    paint(canvas.getContext("2d"), stepOf(view).entries[n], close, [0, 0]);
  });
}

// All that the page holds of the picture, with a red rectangle round what is in view.
function drawMinimap(view, framing) {
  const canvas = one("#minimap"), {entries} = stepOf(view), pen = canvas.getContext("2d");
  const [origin, extent] = boundsOf(stepOf(view));
  const layer = entries.find(entry => entry.live)?.live;
  canvas.hidden = !layer || !one("#stored-tools").hidden;
  const scale = devicePixelRatio * Math.min(canvas.clientWidth / extent[0], canvas.clientHeight / extent[1]);
  if (!scale) return;
  [canvas.width, canvas.height] = extent.map(n => Math.ceil(n * scale));
  pen.imageSmoothingQuality = "high";
  const image = bitmaps.get(layer.levels[0]), place = pair(i => scale * (layer.corner[i] - origin[i]));
  pen.drawImage(image, ...place, ...pair(i => scale * [image.width, image.height][i] / layer.scale[i]));
  for (const corner of [[-1, -1], [1, -1], [1, 1], [-1, 1]]) {
    const offset = offsetAt(framing, pair(i => corner[i] * framing.size[i] / 2));
    const center = pair(i => framing.tile ? wrapped(framing.center[i], extent[i]) : framing.center[i]);
    pen.lineTo(...pair(i => scale * (center[i] + offset[i] - origin[i])));
  }
  pen.closePath();
  Object.assign(pen, {strokeStyle: "#ffffffc0", lineWidth: 4 * devicePixelRatio}).stroke();
  Object.assign(pen, {strokeStyle: "#ff0000", lineWidth: 2 * devicePixelRatio}).stroke();
}

function drawCurves(view) {
  const entries = shownEntries(view).filter(entry => entry.curve), svg = one("#curves svg");
  one("#curves").hidden = !entries.length;
  const colourOf = (entry, n) => entry.colour ?? (n ? "var(--text)" : "var(--accent)");
  one("#curves figcaption").replaceChildren("Kernel", ...entries.map((entry, n) =>
    element("span", {style: `color: ${colourOf(entry, n)}`}, " " + entry.title)));

  const [xs, ys] = pair(i => entries.flatMap(entry => entry.curve[i]));
  const reach = Math.max(2, Math.ceil(Math.max(...xs) - 0.3)), low = Math.min(-0.15, ...ys), high = Math.max(1, ...ys);
  const across = x => 155 + 133 * clamp(x / reach, -1, 1), down = y => 92 - 84 * (y - low) / (high - low);
  function add(tag, attributes, text = "") {
    const made = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
  }
  svg.replaceChildren();
  for (let x = -reach; x <= reach; x += Math.ceil(reach / 4)) {
    add("line", {x1: across(x), x2: across(x), y1: 4, y2: 94});
    add("text", {x: across(x), y: 108}, x);
  }
  for (const y of [0, 1]) {
    add("line", {x1: across(-reach), x2: across(reach), y1: down(y), y2: down(y)});
    add("text", {x: 8, y: down(y) + 4}, y);
  }
  entries.forEach((entry, n) => {
    const [x, y] = entry.curve, points = [[-reach, 0], ...x.map((_, i) => [x[i], y[i]]), [reach, 0]];
    const colour = colourOf(entry, n), fill = entry.name === view.active ? colour : "none";
    add("polyline", {points: points.map(([x, y]) => [across(x), down(y)]).join(" "), style: `stroke: ${colour}; fill: ${fill}`});
  });
}
