// How positions map to a texture that holds one level of a pyramid, or a crop of one.
struct Level {
    vec2 whole, part;   // the centre: a texel of the texture, and a fraction
    vec2 stride;        // its texels to one of the picture's, with what `align` adds
    vec2 scale;         // the same, without that
    vec2 size, texel;   // of the whole level; and of one texel of the texture
    vec2 first, last;   // the pixels that count, from `whole`; only edge=drop leaves any out
};

// 0 for the level that a pass draws, and 1 for the next.
Level levelOf(int which) {
    vec4 a = zoomlabNumbers[4 + 4 * which], b = zoomlabNumbers[5 + 4 * which];
    vec4 c = zoomlabNumbers[6 + 4 * which], d = zoomlabNumbers[7 + 4 * which];
    return Level(a.xy, a.zw, b.xy, b.zw, c.xy, c.zw, d.xy, d.zw);
}

// Of a kernel. weight_table in plan/footprints.py describes its curve.
struct Kernel {
    vec2 curveScale;
    float radius, blur, widens, antiring;
};

Kernel theKernel() {
    vec4 a = zoomlabNumbers[12], b = zoomlabNumbers[13];
    return Kernel(a.xy, a.z, a.w, b.x, b.y);
}

// How many pixels lie from `first` to `last`, but no more than `most`. Loops count up to this in
// integers: near the horizon a position passes 2^24, where adding 1 to a float changes nothing.
int pixelCount(float first, float last, float most) {
    return min(int(max(last - first + 1.0, 0.0)), int(most));
}

// The most pixels that a kernel can read along one axis, wherever it lies.
float mostTaps(Kernel kernel) {
    return 2.0 * kernel.radius * kernel.blur * LONGEST + 4.0;
}

// The greater and the lesser axis of a pixel's ellipse, from the rows of its Jacobian.
vec2 singularValues(vec2 du, vec2 dv) {
    float turning = length(vec2(du.x + dv.y, dv.x - du.y));
    float mirroring = length(vec2(du.x - dv.y, dv.x + du.y));
    return vec2(turning + mirroring, abs(turning - mirroring)) / 2.0;
}

#if CELLS
// For each level of an atlas: the size of its cells, and where `whole` lies on it.
uniform vec4 cells, coarseCells;
// The first and the last pixel that taps may read, from `whole`.
vec2 cellFirst, cellLast;

// The GLSL version of Cells.under in plan/cells.py.
void enterCell(Level level, vec4 grid, ZoomlabLook look) {
    vec2 at = grid.zw + level.part + look.offset * level.stride + CELL_NUDGE;
    vec2 tiles = floor(at / level.size) * level.size * TILES;
    vec2 number = floor(clamp(at - tiles, vec2(0.0), level.size - 0.5) / grid.xy);
    float slack = min(grid.x, grid.y) < 1.0 ? 1e9 : 0.0;  // where cells share their pixels
    cellFirst = tiles - grid.zw + ceil(number * grid.xy - 0.5) - slack;
    cellLast = tiles - grid.zw + min(ceil((number + 1.0) * grid.xy - 0.5), level.size) - 1.0 + slack;
}
#else
#define enterCell(level, grid, look)
#endif

// x and y count from `whole`. The sampler itself finds the pixels beyond the border.
vec4 pixel(sampler2D image, Level level, float x, float y) {
#if CELLS
    x = clamp(x, cellFirst.x, cellLast.x);
    y = clamp(y, cellFirst.y, cellLast.y);
#endif
    return textureLod(image, (level.whole + vec2(x, y) + 0.5) * level.texel, 0.0);
}

vec4 nearestPixel(sampler2D image, Level level, vec2 at) {
    at = clamp(floor(at), level.first, level.last);
    return pixel(image, level, at.x, at.y);
}

// The first and the last of the two or three pixels that antiringing keeps to.
vec2 nearPixels(float at) {
    const float REACH = 1.0 + 1.0 / 4096.0;
    return vec2(ceil(at - 0.5 - REACH), floor(at - 0.5 + REACH));
}
