// The page's state, and the words and controls that show it.

// After so many milliseconds of rest, the frame is made exact and the address is written.
const REST = 150;
const isPhone = () => getComputedStyle(one("#more")).display !== "none";
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)").matches;

// The view, where its panes lie, and where they lay when they were last drawn.
let view, layout, drawnLayout;
// Seconds of motion so far, and when the last frame of it was drawn.
let seconds = 0, lastTime = 0;
// Up to what shrink every texel is read while the view moves. It follows the machine's speed.
let limit = 2;
let frameRequest = 0, restTimer = 0, noteTimer = 0, openings = 0;

function say(text, isError = false) {
  Object.assign(one("#note"), {textContent: text, hidden: !text, className: isError ? "error" : ""});
  clearTimeout(noteTimer);
  if (text && !isError) noteTimer = setTimeout(say, 4000, "");
}

const percent = zoom => [...new Set(zoom)].map(n => rounded(100 * n, n < 0.1 ? 1 : 0) + "%").join("\u00d7");

// Under an entry's name: its scores, and whether it is a stored picture.
function noteOf(entry) {
  const layer = layerOf(entry);
  const stored = layer?.is_frame ? `stored picture, drawn at ${percent(layer.scale)}` : entry.is_file && "stored picture";
  const lack = layer?.anisotropy > 1 && !anisotropy && "trilinear: this browser has no anisotropy";
  return [entry.is_best && "\u2605 Best", ...entry.scores, stored, lack].filter(Boolean).join(" \u00b7 ");
}

// Builds what stays the same throughout a step.
function showStep() {
  const step = stepOf(view), count = data.steps.length;
  all("#frames img").forEach((image, n) => image.hidden = n !== view.step - 1);
  one("#words").hidden = !step.title && !step.caption && count === 1;
  one("#words h2").textContent = step.title;
  one("#words p").textContent = step.caption;
  one("#words nav").hidden = count === 1;
  one("#step").textContent = `${view.step} of ${count}`;
  one("#arrows").textContent = count > 1 ? "Step" : "Pan";
  buttonOf("previous step").disabled = view.step === 1;
  buttonOf("next step").disabled = view.step === count;
  buttonOf("tile").disabled = !!step.part;
  buttonOf("saved frame").hidden = !step.has_frame;
  one("#stored-tools").hidden = step.tools === null;
  if (step.tools !== null) one("#stored-tools img").src = "data:image/png;base64," + data.images[step.tools];
  document.body.classList.remove("saved");
  if (step.shows_tools) document.body.classList.add("tools");

  const isStored = entry => entry.is_file || !entry.live;
  const brief = entry => [(entry.is_best ? "\u2605 " : "") + entry.scores[0], isStored(entry) && "stored"];
  one("#tiles").replaceChildren(...step.entries.map((entry, n) => element(
    "button", {onclick: () => choose(entry.name)},
    element("canvas"), element("span", {}, element("i", {}, n < 9 ? n + 1 : ""), entry.title),
    element("small", {}, brief(entry).filter(Boolean).join("\n")))));
  for (const select of all(".side select")) {
    select.replaceChildren(...step.entries.map(entry => new Option(entry.title, entry.name)));
  }
}

function showCells() {
  const isGrid = view.scene === "grid", entries = shownEntries(view).slice(0, isGrid ? undefined : 1);
  const cells = one("#cells"), key = [view.step, isGrid].join();
  if (cells.dataset.key !== key) {
    const label = entry => isGrid ? [element("p", {}, entry.title, element("small", {}, " " + noteOf(entry)))] : [];
    cells.replaceChildren(...entries.map(entry =>
      element("div", {className: "cell"}, element("div", {className: "pane"}), ...label(entry))));
    cells.dataset.key = key;
  }
  cells.className = isGrid ? "grid" : "";
  const columns = Math.min(view.columns ?? columnsFor(entries.length), entries.length);
  cells.style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
  all(".cell").forEach((cell, n) => cell.classList.toggle("active", entries[n].name === view.active));
}

function showControls() {
  const {classList} = document.body, sides = sidesOf(view);
  classList.toggle("bare", !!view.size);
  const [width, height] = view.size?.map(n => n / devicePixelRatio + "px") ?? ["", ""];
  Object.assign(one("#stage").style, {width, height});
  const pressed = {
    tile: view.tile, motion: !!view.motion, tools: classList.contains("tools"), "saved frame": classList.contains("saved"),
    ...Object.fromEntries(all("#scenes button").map(({dataset}) => [dataset.do, dataset.do === view.scene])),
  };
  for (const [action, isOn] of Object.entries(pressed)) buttonOf(action).setAttribute("aria-pressed", isOn);
  buttonOf("copy").disabled = entryOf(view, view.active).glsl === null;

  all("#tiles button").forEach((tile, n) => {
    const {name} = stepOf(view).entries[n], side = sides.findIndex(setting => view[setting] === name);
    const isChosenNow = name === view.active && tile.getAttribute("aria-pressed") !== "true";
    if (isChosenNow) one("#tiles").scrollLeft = tile.offsetLeft + (tile.offsetWidth - innerWidth) / 2;
    tile.setAttribute("aria-pressed", name === view.active);
    if (side >= 0 && isPair(view)) tile.dataset.side = "AB"[side];
    else delete tile.dataset.side;
  });
  one("#captions").hidden = view.scene === "grid";
  all(".side").forEach((side, n) => {
    const entry = entryOf(view, view[sides[n]]);
    side.className = "side " + (sides[n] === "active" ? "active" : isPair(view) ? "" : "unseen");
    side.querySelector("strong").textContent = entry.title;
    side.querySelector("small").textContent = noteOf(entry);
    side.querySelector("select").value = entry.name;
  });
  one("#scale").hidden = view.scene !== "diff";
  one("#divider").hidden = view.scene !== "split";
  one("#divider").style.left = 100 * view.divider + "%";
  one("#divider").setAttribute("aria-valuenow", Math.round(100 * view.divider));
  drawCurves(view);

  for (const entry of shownEntries(view)) {
    const {error} = entry.live ? programOf(entry.live) : {};
    if (error && !entry.stored) say(`WebGL 2 refuses the filter:\n${error}`, true);
  }
  showCells();
  layout = layoutOf(view);
}

// Where the panes look at this moment.
function framingNow() {
  const framing = framingOf(view, layout.size);
  return view.motion && seconds ? MOTIONS[view.motion](framing, seconds) : framing;
}

function draw(isQuick) {
  const framing = framingNow();
  drawnLayout = JSON.stringify(layout);
  drawStage(view, layout, framing, isQuick || view.motion ? limit : Infinity);
  if (view.size) return;
  drawMinimap(view, framing);
  one("#stage").style.setProperty("--horizon", Math.max(50 - 100 / Math.tan(framing.tilt * Math.PI / 180), -99) + "%");
  one("#zoom").textContent = percent(framing.zoom);
  for (const name of ["rotate", "tilt"]) {
    one("#" + name).value = framing[name];
    one(`#${name} + output`).textContent = Math.round(framing[name]) + "\u00b0";
  }
}

function tick(time) {
  const passed = lastTime ? (time - lastTime) / 1000 : 0;
  if (passed > 1 / 25) limit = Math.max(limit / 1.25, 1);
  else if (passed && passed < 1 / 50) limit = Math.min(limit * 1.01, 8);
  if (view.motion) seconds += Math.min(passed, 0.5);
  lastTime = view.motion ? time : 0;
  frameRequest = view.motion ? requestAnimationFrame(tick) : 0;
  draw(true);
}

// data-drawn tells a script that the frame of this address is there.
function finish() {
  draw(false);
  if (!view.size) drawTiles(view, framingOf(view, layout.size));
  document.body.dataset.drawn = location.hash;
}

// Changes the view. One that `moves` is drawn quickly first, and exactly once it rests.
function change(settings, {moves = false} = {}) {
  view = withinReach({...view, ...settings});
  if ("motion" in settings) seconds = 0;
  if (!moves) document.body.classList.remove("saved");
  delete document.body.dataset.drawn;
  showControls();
  if (moves || view.motion) frameRequest ||= requestAnimationFrame(tick);
  else draw(false);
  clearTimeout(restTimer);
  restTimer = setTimeout(() => {
    if (!view.motion) {
      cancelAnimationFrame(frameRequest);
      frameRequest = 0;
    }
    history.replaceState(null, "", "#" + addressOf(view, framingOf(view, layout.size)));
    finish();
  }, REST);
}

// The one that was active becomes the other, so that a flip goes back to it.
function choose(name) {
  if (name === view.active) return;
  const swaps = !isPair(view) || name === view.compare;
  change({active: name, compare: swaps ? view.active : view.compare});
}

// Shows the view of an address.
async function openAddress(address) {
  let next;
  const opening = ++openings;
  clearTimeout(restTimer);
  delete document.body.dataset.drawn;
  try {
    next = viewOf(address || data.opening);
    say("");
  } catch (error) {
    next = viewOf(data.opening);
    address = "";
    say(error.message, true);
  }
  if (prefersStillness) next.motion = null;
  if (gl) await loadImages(stepOf(next));
  if (opening !== openings) return;
  cancelAnimationFrame(frameRequest);
  [view, seconds, lastTime, frameRequest] = [next, 0, 0, 0];
  showStep();
  if (!gl) return showStored();

  document.body.classList.remove("stored");
  showControls();
  // A phone opens on all that the saved frame showed of the picture's width.
  const {width} = stepOf(view);
  if (isPhone() && view.zoom && width > layout.size[0] && !/(^|&)(zoom|size)=/.test(address)) {
    view.zoom = view.zoom.map(n => Number((n * layout.size[0] / width).toPrecision(4)));
  }
  finish();
  if (view.motion) frameRequest ||= requestAnimationFrame(tick);
}

function showStored() {
  const what = stepOf(view).has_frame ? "the stored frame" : "the stored picture, with no filter";
  say(`This browser has no WebGL 2, so this is ${what}.`, true);
  document.body.dataset.drawn = location.hash;
}
