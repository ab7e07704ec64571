// NAME_texOff, for a pass whose pixels lie on the image's texels. A whole offset must give the texel
// itself, as on a GPU. llvmpipe would blend in a trace of the next one, which breaks the ties that
// upscalers choose by. Offsets are nearly always constants, so only one branch is compiled.
vec4 zoomlabNeighbour(sampler2D image, vec2 at, vec2 size, vec2 offset) {
    if (offset != floor(offset)) return texture(image, at + offset / size);
    return texelFetch(image, clamp(ivec2(at * size) + ivec2(offset), ivec2(0), ivec2(size) - 1), 0);
}
