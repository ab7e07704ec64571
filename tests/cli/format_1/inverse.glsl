vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    vec4 texel = texelFetch(tex, ivec2(uv * srcSize), 0);
    return vec4(texel.a - texel.rgb, texel.a);
}
