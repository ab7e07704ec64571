// A radial (EWA) filter. The tables (see backends/gl/tables.py) hold squared distances across and
// down, and the curve holds the weight for their sum.
uniform sampler2D source;
uniform sampler2DRect columns;
uniform sampler2DRect rows;
uniform sampler2D curve;
uniform vec2 curveScale;
uniform vec2 texel;
uniform vec2 origin;  // where the tables' spans start in the source
uniform float antiring;
uniform int tapsAcross, tapsDown;
in vec2 zoomlabPixel;

vec4 column, row;  // row 0 of each table
vec4 sum = vec4(0.0);
float total = 0.0;

vec4 pixel(float x, float y) {
    return textureLod(source, (origin + vec2(x, y) + 0.5) * texel, 0.0);
}

vec4 entry(sampler2DRect table, float index, int line) {
    return texelFetch(table, ivec2(index, line));
}

void addTap(int x, int y, float square) {
    float w = textureLod(curve, vec2(square * curveScale.x + curveScale.y, 0.5), 0.0).r;
    sum += w * pixel(column.x + float(x), row.x + float(y));
    total += w;
}

void main() {
    vec2 at = zoomlabPixel;
    column = entry(columns, at.x, 0);
    row = entry(rows, at.y, 0);
#if TAPS
    // Up to 8 by 8 taps, written out: Mesa would keep the loops, and take 1.6 times as long.
    vec4 across[2] = vec4[](entry(columns, at.x, 1), entry(columns, at.x, (TAPS + 3) / 4));
    vec4 down[2] = vec4[](entry(rows, at.y, 1), entry(rows, at.y, (TAPS + 3) / 4));
#define TAP(x, y) if (x < TAPS && y < TAPS) addTap(x, y, across[x / 4][x % 4] + down[y / 4][y % 4]);
#define ROW(y) TAP(0, y) TAP(1, y) TAP(2, y) TAP(3, y) TAP(4, y) TAP(5, y) TAP(6, y) TAP(7, y)
    ROW(0) ROW(1) ROW(2) ROW(3) ROW(4) ROW(5) ROW(6) ROW(7)
#else
    for (int y = 0; y < tapsDown; y++) {
        float down = entry(rows, at.y, 1 + y / 4)[y % 4];
        for (int x = 0; x < tapsAcross; x += 4) {
            vec4 squares = entry(columns, at.x, 1 + x / 4) + down;
            for (int i = 0; i < 4; i++) addTap(x + i, y, squares[i]);
        }
    }
#endif
#if EFFECTS
    sum = total < 0.05 ? pixel(column.w, row.w) : sum / total;
    vec4 low = vec4(1e30), high = vec4(-1e30);
    for (int i = 0; i < 9; i++) {
        vec4 near = pixel(min(column.y + float(i % 3), column.z), min(row.y + float(i / 3), row.z));
        low = min(low, near);
        high = max(high, near);
    }
    result = finish(mix(sum, clamp(sum, low, high), antiring));
#else
    result = finish(sum / total);
#endif
}
