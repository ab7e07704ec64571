// The texture unit under a warp. FORM is 0 for nearest, 1 for what the sampler is set to, and 2 for
// anisotropy where the driver has none: the GLSL version of mip_samples in plan/mipmaps.py.
uniform sampler2D source;
uniform float bias, samples;

void main() {
    ZoomlabLook look = zoomlabLook();
    Level level = levelOf(0);
    vec2 at = level.part + look.offset * level.stride;
#if CELLS
    enterCell(level, cells, look);
    at = clamp(at, cellFirst + 0.5, cellLast + 0.5);
#endif
#if FORM == 0
    // A texture unit may snap to 1/256 of a texel first, and so take the next one too soon.
    vec4 value = textureLod(source, (level.whole + floor(at) + 0.5) * level.texel, 0.0);
#elif FORM == 1 && !BIASED
    vec4 value = texture(source, (level.whole + at) * level.texel);
#elif FORM == 1
    vec4 value = texture(source, (level.whole + at) * level.texel, bias);
#else
    vec2 byX = vec2(look.du.x, look.dv.x) * level.scale;
    vec2 byY = vec2(look.du.y, look.dv.y) * level.scale;
    vec2 major = length(byX) > length(byY) ? byX : byY;
    float minor = min(length(byX), length(byY));
    float count = clamp(ceil(length(major) / max(minor, 1.0) - 1e-3), 1.0, samples);
    float lod = log2(length(major) / count) + bias;
    vec4 value = vec4(0.0);
    int taps = pixelCount(1.0, count, samples);
    for (int tap = 1; tap <= taps; tap++) {
        vec2 along = (float(tap) / (count + 1.0) - 0.5) * major;
        value += textureLod(source, (level.whole + at + along) * level.texel, lod) / count;
    }
#endif
    result = zoomlabCovered(finish(value), look);
}
