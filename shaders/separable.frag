// One pass of a separable filter, across if AXIS is 0 and down if it is 1.
// backends/gl/tables.py describes the table.
//
// Between the passes the image is in 32-bit floats, addressed in texels, with no alpha unless the
// picture has it. On llvmpipe every other layout was slower: 16 bits by a quarter, and three
// linear fetches in place of four plain ones by over half. Eight bits cannot hold overshoot.
#if FIRST
uniform sampler2D source;
#else
uniform sampler2DRect source;
#endif
uniform sampler2DRect table;
in vec2 spanStart;
in float column;
flat in float stride;
uniform float antiring;
#if TAPS
const int taps = TAPS;
#else
uniform int taps;
#endif

vec4 entry(int row) {
    return texture(table, vec2(column, float(row) + 0.5));
}

vec4 pixel(float index) {
    vec2 position = spanStart;
    position[AXIS] += index * stride;
    return texture(source, position);
}

void main() {
    // The first pixel has whatever weight the others leave.
    float start = entry(1).x, rest = 1.0;
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < taps; tap += 4) {
        vec4 w = entry(1 + tap / 4);
        float index = start + float(tap);
        if (tap > 0) {
            sum += w.x * pixel(index);
            rest -= w.x;
        }
        sum += w.y * pixel(index + 1.0);
        rest -= w.y;
        if (TAPS != 0 && tap + 2 == TAPS) break;
        sum += w.z * pixel(index + 2.0) + w.w * pixel(index + 3.0);
        rest -= w.z + w.w;
    }
    sum += rest * pixel(start);
#if EFFECTS
    vec4 near = entry(0), a = pixel(near.y), b = pixel(near.y + 1.0), c = pixel(near.z);
    sum = mix(sum, clamp(sum, min(min(a, b), c), max(max(a, b), c)), antiring);
#endif
    result = finish(OPAQUE == 1 ? vec4(sum.rgb, 1.0) : sum);
}
