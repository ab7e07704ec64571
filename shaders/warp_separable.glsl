// A separable kernel under a warp, widened along the picture's axes: the GLSL version of
// axis_weights in plan/footprints.py.
//
// ALONG is -1 for both axes at once. In a view that is not rotated, all of a row of the pane weighs
// the picture's rows alike. So a first pass sums down each column (1), and a second across (0).
uniform sampler2D curve;
Kernel kernel;

// Along one axis: the position, the kernel's stretch, and the first and last pixel that count.
struct Taps { float at, stretch, first, last; };

Taps tapsAt(float at, float step, float first, float last) {
    float stretch = kernel.blur * clamp(step * kernel.widens, 1.0, LONGEST);
    vec2 ends = floor(at + vec2(1.0, -1.0) * (0.5 - kernel.radius * stretch));
    return Taps(at, stretch, max(ends.x, first), min(ends.y, last));
}

int countOf(Taps taps) {
    return pixelCount(taps.first, taps.last, mostTaps(kernel));
}

float weightOf(Taps taps, float index) {
    float x = (index + 0.5 - taps.at) / taps.stretch;
    float w = textureLod(curve, vec2(x * kernel.curveScale.x + kernel.curveScale.y, 0.5), 0.0).r;
    return index <= taps.last ? w : 0.0;
}

#if TUNED
// Weights that sum to too little give way to the nearest pixel. A stretch of 0 says so.
float totalOf(inout Taps taps, float first, float last) {
    float total = 0.0;
    int count = countOf(taps);
    for (int tap = 0; tap < count; tap++) total += weightOf(taps, taps.first + float(tap));
    if (total >= LEAST_SUM) return total;
    taps.first = taps.last = clamp(floor(taps.at), first, last);
    taps.stretch = 0.0;
    return 1.0;
}

float shareOf(Taps taps, float index, float total) {
    return taps.stretch > 0.0 ? weightOf(taps, index) / total : 1.0;
}

vec4 antiringed(vec4 value, vec4 a, vec4 b, vec4 c, float step) {
    vec4 held = clamp(value, min(min(a, b), c), max(max(a, b), c));
    return mix(value, held, step < ENLARGING ? kernel.antiring : 0.0);
}

vec4 rowSum(sampler2D image, Level level, Taps across, float total, float y, float step) {
    vec4 sum = vec4(0.0);
    int columns = countOf(across);
    for (int column = 0; column < columns; column++) {
        float x = across.first + float(column);
        sum += shareOf(across, x, total) * pixel(image, level, x, y);
    }
    vec2 near = nearPixels(across.at);
    return antiringed(sum, pixel(image, level, near.x, y), pixel(image, level, near.x + 1.0, y),
                      pixel(image, level, near.y, y), step);
}
#endif

// Along one axis alone, in the column or the row of the texture that lies at `place`.
vec4 lineSum(sampler2D image, Level level, Taps taps, const int axis, float place) {
    vec4 sum = vec4(0.0);
    float total = 0.0;
    vec2 at = vec2(place);
    int count = countOf(taps);
    for (int tap = 0; tap < count; tap += 4) {
        for (int i = 0; i < 4; i++) {
            float index = taps.first + float(tap + i), w = weightOf(taps, index);
            at[axis] = (level.whole[axis] + index + 0.5) * level.texel[axis];
            sum += w * textureLod(image, at, 0.0);
            total += w;
        }
    }
    if (total >= LEAST_SUM) return sum / total;
    float nearest = clamp(floor(taps.at), level.first[axis], level.last[axis]);
    at[axis] = (level.whole[axis] + nearest + 0.5) * level.texel[axis];
    return textureLod(image, at, 0.0);
}

vec4 filtered(sampler2D image, Level level, ZoomlabLook look) {
    kernel = theKernel();
    vec2 at = level.part + look.offset * level.stride;
    vec2 steps = vec2(length(look.du), length(look.dv)) * level.scale;
    Taps across = tapsAt(at.x, steps.x, level.first.x, level.last.x);
    Taps down = tapsAt(at.y, steps.y, level.first.y, level.last.y);
    vec4 sum = vec4(0.0);
#if ALONG == 1
    return lineSum(image, level, down, 1, (floor(zoomlabPixel.x) + 0.5) * level.texel.x);
#elif ALONG == 0
    float stripTop = zoomlabNumbers[0].z;
    return lineSum(image, level, across, 0, (floor(zoomlabPixel.y) - stripTop + 0.5) / STRIP);
#elif TUNED
    // Row by row, since antiringing holds each row back before the rows are summed.
    float wide = totalOf(across, level.first.x, level.last.x);
    float tall = totalOf(down, level.first.y, level.last.y);
    vec2 near = nearPixels(at.y);
    vec4 low = vec4(1e30), high = vec4(-1e30);
    float top = min(down.first, near.x);
    int rows = pixelCount(top, max(down.last, near.y), mostTaps(kernel));
    for (int line = 0; line < rows; line++) {
        float y = top + float(line);
        vec4 row = rowSum(image, level, across, wide, y, steps.x);
        if (y >= down.first && y <= down.last) sum += shareOf(down, y, tall) * row;
        if (y >= near.x && y <= near.y) {
            low = min(low, row);
            high = max(high, row);
        }
    }
    return antiringed(sum, low, high, high, steps.y);
#else
    // Four columns at a time, which then share the look-up of each row's weight.
    float total = 0.0;
    int columns = countOf(across), rows = countOf(down);
    for (int column = 0; column < columns; column += 4) {
        float x = across.first + float(column);
        vec4 w = vec4(weightOf(across, x), weightOf(across, x + 1.0),
                      weightOf(across, x + 2.0), weightOf(across, x + 3.0));
        for (int row = 0; row < rows; row++) {
            float y = down.first + float(row), rowWeight = weightOf(down, y);
            sum += rowWeight * (w.x * pixel(image, level, x, y)
                              + w.y * pixel(image, level, x + 1.0, y)
                              + w.z * pixel(image, level, x + 2.0, y)
                              + w.w * pixel(image, level, x + 3.0, y));
            total += rowWeight * (w.x + w.y + w.z + w.w);
        }
    }
    return total < LEAST_SUM * LEAST_SUM ? nearestPixel(image, level, at) : sum / total;
#endif
}
