// Lets a pass read an image of which only a part is held, as if it were whole.
// In its code, sampler2D becomes CroppedImage, and texture() and its like become these.
struct CroppedImage {
    sampler2D held;
    vec4 map;    // a factor and a sum, from the whole image's coordinates to the part's
    vec4 place;  // where the part starts, and the whole image's size
};

#define AT(image, p) ((p) * image.map.xy + image.map.zw)
#define MOVED(image, p, by) ((p) + vec2(by) / image.place.zw)

// When set, a read beyond the held part gives another value. If that changes no pixel that is
// wanted, the parts were large enough.
uniform bool zoomlabMarksMisses;

vec4 zoomlabMarked(CroppedImage i, vec2 p, vec4 value) {
    vec2 texel = clamp(p * i.place.zw, vec2(0.5), i.place.zw - 0.5) - i.place.xy;
    vec2 inside = min(texel, i.place.zw / i.map.xy - texel);
    return zoomlabMarksMisses && min(inside.x, inside.y) < 0.49 ? fract(value + 0.5) : value;
}

vec4 cropped_texture(CroppedImage i, vec2 p) {
    return zoomlabMarked(i, p, texture(i.held, AT(i, p)));
}
vec4 cropped_texture(CroppedImage i, vec2 p, float bias) { return cropped_texture(i, p); }
vec4 cropped_textureLod(CroppedImage i, vec2 p, float level) {
    return zoomlabMarked(i, p, textureLod(i.held, AT(i, p), level));
}
vec4 cropped_textureGrad(CroppedImage i, vec2 p, vec2 dx, vec2 dy) {
    return zoomlabMarked(i, p, textureGrad(i.held, AT(i, p), dx * i.map.xy, dy * i.map.xy));
}
vec4 cropped_textureOffset(CroppedImage i, vec2 p, ivec2 by) {
    return cropped_texture(i, MOVED(i, p, by));
}
vec4 cropped_textureLodOffset(CroppedImage i, vec2 p, float level, ivec2 by) {
    return cropped_textureLod(i, MOVED(i, p, by), level);
}
vec4 cropped_texelFetch(CroppedImage i, ivec2 p, int level) {
    vec4 value = texelFetch(i.held, p - ivec2(i.place.xy), level);
    return zoomlabMarked(i, (vec2(p) + 0.5) / i.place.zw, value);
}
vec4 cropped_texelFetchOffset(CroppedImage i, ivec2 p, int level, ivec2 by) {
    return cropped_texelFetch(i, p + by, level);
}
ivec2 cropped_textureSize(CroppedImage i, int level) { return ivec2(i.place.zw) >> level; }

#if __VERSION__ >= 400
vec4 cropped_textureGather(CroppedImage i, vec2 p, int channel) {
    if (channel == 1) return zoomlabMarked(i, p, textureGather(i.held, AT(i, p), 1));
    if (channel == 2) return zoomlabMarked(i, p, textureGather(i.held, AT(i, p), 2));
    if (channel == 3) return zoomlabMarked(i, p, textureGather(i.held, AT(i, p), 3));
    return zoomlabMarked(i, p, textureGather(i.held, AT(i, p), 0));
}
vec4 cropped_textureGather(CroppedImage i, vec2 p) { return cropped_textureGather(i, p, 0); }
vec4 cropped_textureGatherOffset(CroppedImage i, vec2 p, ivec2 by) {
    return cropped_textureGather(i, MOVED(i, p, by));
}
vec4 cropped_textureGatherOffset(CroppedImage i, vec2 p, ivec2 by, int channel) {
    return cropped_textureGather(i, MOVED(i, p, by), channel);
}
#endif

// A file's own tables are always whole.
vec4 cropped_texture(sampler1D i, float p) { return texture(i, p); }
vec4 cropped_texture(sampler3D i, vec3 p) { return texture(i, p); }
vec4 cropped_textureLod(sampler1D i, float p, float level) { return textureLod(i, p, level); }
vec4 cropped_textureLod(sampler3D i, vec3 p, float level) { return textureLod(i, p, level); }
vec4 cropped_texelFetch(sampler1D i, int p, int level) { return texelFetch(i, p, level); }
vec4 cropped_texelFetch(sampler3D i, ivec3 p, int level) { return texelFetch(i, p, level); }
int cropped_textureSize(sampler1D i, int level) { return textureSize(i, level); }
ivec3 cropped_textureSize(sampler3D i, int level) { return textureSize(i, level); }

#undef AT
#undef MOVED
