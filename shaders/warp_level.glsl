// How positions map to a texture that holds one level of a pyramid, or a crop of one.
struct Level {
    vec2 whole, part;   // the centre: a texel of the texture, and a fraction
    vec2 stride;        // its texels to one of the picture's, with what `align` adds
    vec2 scale;         // the same, without that
    vec2 texel;
    vec2 first, last;   // the pixels that count, from `whole`; only edge=drop leaves any out
};

// The greater and the lesser axis of a pixel's ellipse, from the rows of its Jacobian.
vec2 singularValues(vec2 du, vec2 dv) {
    float turning = length(vec2(du.x + dv.y, dv.x - du.y));
    float mirroring = length(vec2(du.x - dv.y, dv.x + du.y));
    return vec2(turning + mirroring, abs(turning - mirroring)) / 2.0;
}

// x and y count from `whole`. The sampler itself finds the pixels beyond the border.
vec4 pixel(sampler2D image, Level level, float x, float y) {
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
