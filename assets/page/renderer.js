// Filters a picture in WebGL 2, with the shaders that zoomlab exports, on a canvas that is not shown.

const VERTEX = `#version 300 es
void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}`;
const HEAD = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
`;
// The long names keep clear of those in a filter of your own.
const MAIN = `
uniform sampler2D pagePicture;
uniform vec2 pageSize, pageCenter, pageZoom, pageTurn, pageTilt;
uniform bool pageTiles;
out vec4 pageColour;
void main() {
    vec2 pixel = (gl_FragCoord.xy - 0.5 * pageSize) * vec2(1.0, -1.0);
    pageColour = floorColour(pagePicture, vec2(textureSize(pagePicture, 0)), pixel, pageSize.y,
                             pageCenter, pageZoom, pageTurn, pageTilt, pageTiles);
}`;
// An exact frame goes in strips, since a driver resets the GPU when one call takes seconds.
const STRIP = 64;

const gl = document.createElement("canvas").getContext("webgl2", {antialias: false, depth: false});
const anisotropy = gl?.getExtension("EXT_texture_filter_anisotropic");
// Images by their place in data.images, textures by their levels, and programs by their text.
const bitmaps = new Map(), textures = new Map(), programs = new Map();

async function loadImages(step) {
  const options = {premultiplyAlpha: "premultiply", colorSpaceConversion: "none"};
  const layers = step.entries.flatMap(entry => [entry.live, entry.stored]);
  const missing = new Set(layers.flatMap(layer => layer?.levels ?? []).filter(n => !bitmaps.has(n)));
  await Promise.all([...missing].map(async n => {
    const text = atob(data.images[n]), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    bitmaps.set(n, await createImageBitmap(new Blob([bytes]), options));
  }));
}

function bindTexture(levels) {
  const key = levels.join(), isNew = !textures.has(key);
  if (isNew) textures.set(key, gl.createTexture());
  gl.bindTexture(gl.TEXTURE_2D, textures.get(key));
  if (!isNew) return;
  levels.forEach((n, level) => {
    gl.texImage2D(gl.TEXTURE_2D, level, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmaps.get(n));
  });
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, levels.length - 1);
}

// The linked program, or the compiler's message.
function compiled(source) {
  const program = gl.createProgram();
  for (const [kind, text] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, HEAD + source + MAIN]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) return {error: gl.getShaderInfoLog(shader)};
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? {program} : {error: gl.getProgramInfoLog(program)};
}

function programOf(layer, tiles = false) {
  const source = data.shaders[tiles ? layer.tiled : layer.alone];
  if (!programs.has(source)) programs.set(source, compiled(source));
  return programs.get(source);
}

// What an entry is drawn from. A user's own shader has a stored frame, in case WebGL refuses it.
const layerOf = entry => entry.live && programOf(entry.live).program ? entry.live : entry.stored;

// The framing, counted in the pixels of the layer's own image.
function framingOn(layer, framing) {
  const {width, height} = bitmaps.get(layer.levels[0]), size = [width, height];
  const zoom = pair(i => framing.zoom[i] / layer.scale[i]);
  // A frame that was drawn turned or tiled cannot follow the picture.
  if (!layer.corner) return aligned({...framing, zoom, center: pair(i => size[i] / 2), rotate: 0, tilt: 0, tile: false});
  const center = pair(i => (framing.center[i] - layer.corner[i]) * layer.scale[i]);
  if (layer.is_frame) return aligned({...framing, zoom, center, tile: false});
  return {...framing, zoom, center: framing.tile ? pair(i => wrapped(center[i], size[i])) : center};
}

// Draws these columns of a pane, at the bottom left of gl.canvas. Returns whether it could.
// Every texel is read up to a shrink of `limit`, and mipmaps beyond it.
function render(entry, framing, limit = Infinity, [left, right] = [0, framing.size[0]]) {
  const layer = layerOf(entry), [width, height] = framing.size;
  if (!layer) return false;
  const {zoom, center, rotate, tilt, tile} = framingOn(layer, framing);
  if (gl.canvas.width < width) gl.canvas.width = width;
  if (gl.canvas.height < height) gl.canvas.height = height;
  gl.viewport(0, 0, width, height);

  bindTexture(layer.levels);
  const set = (name, value) => gl.texParameteri(gl.TEXTURE_2D, name, value);
  set(gl.TEXTURE_MIN_FILTER, gl[layer.minifier]);
  for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) set(axis, tile ? gl.REPEAT : gl[layer.wrap]);
  if (anisotropy) set(anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, layer.anisotropy);

  const {program} = programOf(layer, tile), at = name => gl.getUniformLocation(program, name);
  gl.useProgram(program);
  gl.uniform2fv(at("pageSize"), framing.size);
  gl.uniform2fv(at("pageCenter"), center);
  gl.uniform2fv(at("pageZoom"), zoom);
  gl.uniform2fv(at("pageTurn"), cosineAndSine(rotate));
  gl.uniform2fv(at("pageTilt"), cosineAndSine(tilt));
  gl.uniform1i(at("pageTiles"), tile);
  gl.uniform1f(at("RESAMPLE_MAX_SHRINK"), Math.min(limit, layer.limit));

  const rows = limit === Infinity ? STRIP : height;
  gl.enable(gl.SCISSOR_TEST);
  for (let row = 0; row < height; row += rows) {
    gl.scissor(left, row, right - left, rows);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.flush();
  }
  return true;
}

// Paints these columns of a pane on a 2D canvas, with the pane's corner at x, y.
function paint(pen, entry, framing, [x, y], limit, [left, right] = [0, framing.size[0]]) {
  if (right <= left || !render(entry, framing, limit, [left, right])) return;
  const width = right - left, height = framing.size[1];
  pen.drawImage(gl.canvas, left, gl.canvas.height - height, width, height, x + left, y, width, height);
}

// A pane's premultiplied RGBA, with its bottom row first.
function pixelsOf(entry, framing, limit) {
  const pixels = new Uint8Array(4 * framing.size[0] * framing.size[1]);
  if (render(entry, framing, limit)) gl.readPixels(0, 0, ...framing.size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}
