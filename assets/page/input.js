// The buttons, the keys, the mouse and the fingers. The keys are the window's own.

// Where + and - land: 100%, 150%, 200%, 300% and so on, and their inverses.
const ROUND_ZOOMS = Array.from({length: 11}, (_, n) => [2 ** n, 1.5 * 2 ** n])
  .flat().flatMap(zoom => [zoom, 1 / zoom]).sort((a, b) => a - b);

const buttonOf = action => one(`[data-do="${action}"]`);

// Carries what is at one point of the pane to another. Points count from the pane's middle.
function carry(from, to, factor = 1) {
  // From the centre before it was aligned, or many small moves would come to nothing.
  const framing = framingOf({...view, aligned: view.aligned && !view.center}, layout.size);
  const {rotate} = framingNow();
  change({...carried({...framing, rotate}, from, to, factor), aligned: true}, {moves: true});
}

function zoomToRound(way) {
  const [now] = framingOf(view, layout.size).zoom, isAhead = zoom => way * (zoom / now - 1) > 0.02;
  carry([0, 0], [0, 0], (way > 0 ? ROUND_ZOOMS.find(isAhead) : ROUND_ZOOMS.findLast(isAhead)) / now || 1);
}

function turnKnob(way) {
  if (view.scene === "split") change({divider: clamp(rounded(view.divider + way / 20, 4), 0, 1)});
  if (view.scene === "diff") change({gain: clamp(gainShown * 2 ** way, 1, 256)});
}

// A motion stops where it has come to.
function stopped() {
  if (!view.motion) return {};
  const {zoom, center, rotate} = framingNow();
  return {motion: null, zoom, center, rotate: rounded(rotate, 2)};
}

function goToStep(step) {
  if (!data.steps[step - 1]) return;
  history.replaceState(null, "", data.steps.length > 1 ? `#step=${step}` : "#");
  openAddress(location.hash.slice(1));
}

function toggleClass(name) {
  document.body.classList.toggle(name);
  showControls();
}

async function copyShader() {
  const entry = entryOf(view, view.active), glsl = data.shaders[entry.glsl];
  try {
    await navigator.clipboard.writeText(glsl);
    say("Copied the filter as a GLSL function");
  } catch {
    one("textarea").value = glsl;
    one("dialog a").href = "data:text/plain;charset=utf-8," + encodeURIComponent(glsl);
    one("dialog a").download = entry.name.replace(/\.glsl$/, "").replace(/[^\w-]+/g, "_") + ".glsl";
    one("dialog").showModal();
    one("textarea").select();
    one("textarea").scrollTop = 0;
  }
}

const pan = (x, y) => () => carry([x * layout.size[0] / 8, y * layout.size[1] / 8], [0, 0]);
const turn = by => () => change({rotate: wrapped(view.rotate + by, 360)}, {moves: true});
const toggleScene = scene => () => change({scene: view.scene === scene ? "single" : scene});
const ACTIONS = {
  ...Object.fromEntries(["single", "grid", "split", "diff"].map(scene => [scene, () => change({scene})])),
  "zoom in": () => zoomToRound(1),
  "zoom out": () => zoomToRound(-1),
  "fit": () => change({zoom: null, center: null, aligned: true}),
  "actual size": () => change({zoom: [1, 1], aligned: true}),
  "reset": () => goToStep(view.step),
  "flip": () => change({active: view.compare, compare: view.active}),
  "tile": () => change({...(view.motion === "fly" && stopped()), tile: !view.tile}),
  "motion": () => change(view.motion ? stopped() : {motion: stepOf(view).view.motion ?? (isFlat(view) ? "drift" : "spin")}),
  "copy": copyShader,
  "tools": () => toggleClass("tools"),
  "saved frame": () => toggleClass("saved"),
  "previous step": () => goToStep(view.step - 1),
  "next step": () => goToStep(view.step + 1),
};
const STEP_KEYS = new Map(Object.entries({
  arrowleft: "previous step", pageup: "previous step", arrowright: "next step", pagedown: "next step",
}));
const KEYS = new Map(Object.entries({
  " ": ACTIONS.flip, "+": ACTIONS["zoom in"], "=": ACTIONS["zoom in"], "-": ACTIONS["zoom out"],
  0: ACTIONS.fit, z: ACTIONS["actual size"], r: ACTIONS.reset, l: ACTIONS.tile, y: ACTIONS.motion,
  g: toggleScene("grid"), c: toggleScene("split"), d: toggleScene("diff"), escape: ACTIONS.single,
  "[": () => turnKnob(-1), "]": () => turnKnob(1), a: turn(15), A: turn(-15),
  arrowleft: pan(-1, 0), arrowright: pan(1, 0), arrowup: pan(0, -1), arrowdown: pan(0, 1),
}));

// What a key does; or nothing, if the control that has the focus takes it.
function actionOf({key, target, shiftKey}) {
  const name = key.toLowerCase(), isArrow = name.startsWith("arrow");
  if (target.closest("dialog, select") || (isArrow && target.closest("input"))) return null;
  if (key === " " && target.closest("button")) return null;
  if (isArrow && target.id === "divider") return () => turnKnob(/left|down/.test(name) ? -1 : 1);
  if (data.steps.length > 1 && !shiftKey && STEP_KEYS.has(name)) return ACTIONS[STEP_KEYS.get(name)];
  if (!gl) return null;
  const entry = /^[1-9]$/.test(key) && stepOf(view).entries[key - 1];
  return entry ? () => choose(entry.name) : KEYS.get(key) ?? KEYS.get(name);
}

// Calls `move` with the pointers that are down, before and after each move; or `click`, if none moved.
function onDrag(target, move, click) {
  const held = new Map();
  let travel = 0;
  target.addEventListener("pointerdown", event => {
    if (event.button) return;
    event.stopPropagation();
    target.setPointerCapture(event.pointerId);
    travel = held.size ? Infinity : 0;
    held.set(event.pointerId, event);
  });
  target.addEventListener("pointermove", event => {
    const last = held.get(event.pointerId), before = [...held.values()];
    if (!last) return;
    // A hand that clicks may tremble, so a drag begins only after a few pixels.
    travel = Math.max(travel, Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY));
    if (travel < 4) return;
    held.set(event.pointerId, event);
    move(before, [...held.values()]);
  });
  target.addEventListener("pointerup", event => held.delete(event.pointerId) && travel < 4 && click?.(event));
  target.addEventListener("pointercancel", event => held.delete(event.pointerId));
}

const middleOf = events => ["clientX", "clientY"].map(axis =>
  devicePixelRatio * events.reduce((sum, event) => sum + event[axis], 0) / events.length);
const spreadOf = ([a, b]) => b ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1 : 1;
const paneAt = ([x, y]) => Math.max(layout.corners.findLastIndex(([left, top]) => left <= x && top <= y), 0);

function carryBetween(before, after, factor) {
  const corner = layout.corners[paneAt(middleOf(before))];
  const inPane = events => pair(i => middleOf(events)[i] - corner[i] - layout.size[i] / 2);
  carry(inPane(before), inPane(after), factor);
}

function clickPane(event) {
  if (view.scene === "single") ACTIONS.flip();
  if (view.scene !== "grid") return;
  choose(shownEntries(view)[paneAt(middleOf([event]))].name);
  change({scene: "single"});
}

function lookAt(event) {
  const box = one("#minimap").getBoundingClientRect(), [corner, extent] = boundsOf(stepOf(view));
  const scale = Math.min(box.width / extent[0], box.height / extent[1]);
  const from = [event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2];
  const {zoom} = framingOf(view, layout.size);
  change({zoom, center: pair(i => corner[i] + extent[i] / 2 + from[i] / scale), aligned: true}, {moves: true});
}

function listen() {
  const stage = one("#stage");
  onDrag(stage, (before, after) => carryBetween(before, after, spreadOf(after) / spreadOf(before)), clickPane);
  onDrag(one("#minimap"), (_, [event]) => lookAt(event), lookAt);
  onDrag(one("#divider"), (_, [event]) => {
    change({divider: clamp(rounded(event.clientX / stage.clientWidth, 4), 0, 1)}, {moves: true});
  });
  stage.addEventListener("wheel", event => {
    event.preventDefault();
    // A trackpad's pinch comes as small turns with Ctrl.
    carryBetween([event], [event], 2 ** (-event.deltaY / (event.deltaMode ? 9 : event.ctrlKey ? 100 : 300)));
  }, {passive: false});
  all(".side select").forEach((select, n) => select.onchange = () => change({[sidesOf(view)[n]]: select.value}));
  one("#rotate").oninput = ({target}) => change({...stopped(), rotate: target.value % 360}, {moves: true});
  one("#tilt").oninput = ({target}) => change({tilt: +target.value}, {moves: true});

  function refit() {
    if (!layout || !stage.clientHeight) return;
    showControls();
    if (JSON.stringify(layout) !== drawnLayout) draw(false);
  }
  new ResizeObserver(() => requestAnimationFrame(refit)).observe(stage);
  onresize = refit;
  gl.canvas.addEventListener("webglcontextlost", event => event.preventDefault());
  gl.canvas.addEventListener("webglcontextrestored", () => location.reload());
}

for (const button of all("[data-do]")) button.onclick = () => ACTIONS[button.dataset.do]();
onkeydown = event => {
  const action = view && !(event.ctrlKey || event.metaKey || event.altKey) && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
};
onhashchange = () => openAddress(location.hash.slice(1));
onerror = (message, file, line, column, error) => say(error?.message ?? message, true);
onunhandledrejection = event => say(event.reason.message, true);
if (gl) listen();
openAddress(location.hash.slice(1));
