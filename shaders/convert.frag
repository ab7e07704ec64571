// The small steps between stages when a whole chain runs on GL; see plan/lowering.py.
// One of the names below is defined. Both images have the size of the result.
uniform sampler2D first, second;
uniform vec2 shares;  // of the two images, in a sum
uniform float peak;   // the white of an image of integers; 0 for floats
in vec2 zoomlabPixel;

// A user's shader may have divided by zero.
vec4 fetch(sampler2D image, ivec2 at) {
    vec4 value = texelFetch(image, at, 0);
    return mix(mix(value, step(0.0, value), isinf(value)), vec4(0.0), isnan(value));
}

// Gives a transparent pixel the mean colour of its visible neighbours, as backends/upscaling.py.
vec4 bled(ivec2 at, vec4 own) {
    const ivec2 SIDES[4] = ivec2[](ivec2(-1, 0), ivec2(1, 0), ivec2(0, -1), ivec2(0, 1));
    vec4 sum = vec4(0.0);
    for (int side = 0; side < 4; side++) {
        vec4 near = fetch(first, clamp(at + SIDES[side], ivec2(0), textureSize(first, 0) - 1));
        if (near.a > 0.0) sum += vec4(near.rgb, 1.0);
    }
    if (own.a > 0.0 || sum.a == 0.0) return own;
    return peak > 0.0 ? floor(sum / sum.a * peak + 0.1) / peak : sum / sum.a;
}

void main() {
    ivec2 at = ivec2(zoomlabPixel);
    vec4 value = fetch(first, at);
#if defined(OPAQUE)
    value.a = 1.0;
#elif defined(BLEED)
    value = bled(at, value);
#elif defined(SUM)
    value = shares.x * value + shares.y * fetch(second, at);
#elif defined(CHROMA)
    value.rgb -= dot(value.rgb, vec3(0.299, 0.587, 0.114));
#elif defined(ADD_CHROMA)
    vec4 chroma = fetch(second, at);
    value = vec4(value.r + chroma.rgb, clamp(chroma.a, 0.0, 1.0));
#elif defined(ALPHA)
    value = vec4(value.aaa, 1.0);
#elif defined(ADD_ALPHA)
    value.a = clamp(fetch(second, at).r, 0.0, 1.0);
#endif  // COPY changes nothing.
    result = finish(value);
}
