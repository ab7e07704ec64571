// A radial (EWA) filter. The tables (see render/gl/tables.py) hold squared distances across and
// down, and the curve holds the weight for their sum.
uniform sampler2D source;
uniform sampler2D columns;
uniform sampler2D rows;
uniform sampler2D curve;
uniform vec2 curveScale;
uniform vec2 texel;
uniform vec2 origin;  // where the tables' spans start in the source
uniform float antiring;
#if TAPS
const int tapsAcross = TAPS, tapsDown = TAPS;
#else
uniform int tapsAcross, tapsDown;
#endif

vec4 pixel(float x, float y) {
    return textureLod(source, (origin + vec2(x, y) + 0.5) * texel, 0.0);
}

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 column = texelFetch(columns, ivec2(at.x, 0), 0), row = texelFetch(rows, ivec2(at.y, 0), 0);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int y = 0; y < tapsDown; y++) {
        float down = texelFetch(rows, ivec2(at.y, 1 + y / 4), 0)[y % 4];
        for (int x = 0; x < tapsAcross; x += 4) {
            vec4 squares = texelFetch(columns, ivec2(at.x, 1 + x / 4), 0) + down;
            for (int i = 0; i < 4; i++) {
                if (TAPS != 0 && x + i >= TAPS) break;
                float w = textureLod(curve, vec2(squares[i] * curveScale.x + curveScale.y, 0.5), 0.0).r;
                sum += w * pixel(column.x + float(x + i), row.x + float(y));
                total += w;
            }
        }
    }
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
