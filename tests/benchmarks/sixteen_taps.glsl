// Catmull-Rom as it is most often written: one pass, with both weights worked out for each tap.
float catmullRom(float x) {
    x = abs(x);
    if (x < 1.0) return (1.5 * x - 2.5) * x * x + 1.0;
    if (x < 2.0) return ((-0.5 * x + 2.5) * x - 4.0) * x + 2.0;
    return 0.0;
}

vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    vec2 position = uv * srcSize - 0.5, corner = floor(position);
    vec4 sum = vec4(0.0);
    for (int y = -1; y <= 2; y++) {
        for (int x = -1; x <= 2; x++) {
            vec2 tap = corner + vec2(x, y);
#ifdef TEXEL_FETCH
            vec4 texel = texelFetch(tex, ivec2(clamp(tap, vec2(0.0), srcSize - 1.0)), 0);
#else
            vec4 texel = texture(tex, (tap + 0.5) / srcSize);
#endif
            sum += texel * catmullRom(tap.x - position.x) * catmullRom(tap.y - position.y);
        }
    }
    return sum;
}
