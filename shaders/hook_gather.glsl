// A gather at a texel's very centre could take either of two sets of four texels. GPUs round the
// position to 1/256 of a texel first, and hook files rely on that. llvmpipe does not round, so
// these functions move the position by half of that step.
#if __VERSION__ >= 400
vec4 zoomlabGatherOffset(sampler2D image, vec2 at, ivec2 offset, int channel) {
    at += (vec2(offset) + 1.0 / 512.0) / vec2(textureSize(image, 0));
    if (channel == 1) return textureGather(image, at, 1);
    if (channel == 2) return textureGather(image, at, 2);
    if (channel == 3) return textureGather(image, at, 3);
    return textureGather(image, at, 0);
}
vec4 zoomlabGatherOffset(sampler2D image, vec2 at, ivec2 offset) {
    return zoomlabGatherOffset(image, at, offset, 0);
}
vec4 zoomlabGather(sampler2D image, vec2 at, int channel) {
    return zoomlabGatherOffset(image, at, ivec2(0), channel);
}
vec4 zoomlabGather(sampler2D image, vec2 at) { return zoomlabGather(image, at, 0); }
vec4 zoomlabGatherOffsets(sampler2D image, vec2 at, ivec2 offsets[4], int channel) {
    vec4 texels;
    for (int i = 0; i < 4; i++) texels[i] = zoomlabGatherOffset(image, at, offsets[i], channel).w;
    return texels;
}
vec4 zoomlabGatherOffsets(sampler2D image, vec2 at, ivec2 offsets[4]) {
    return zoomlabGatherOffsets(image, at, offsets, 0);
}
#define textureGather zoomlabGather
#define textureGatherOffset zoomlabGatherOffset
#define textureGatherOffsets zoomlabGatherOffsets
#endif
