// One fetch from the texture unit: nearest if TAPS is 1, and gl-linear if it is 2.
uniform sampler2D source;
uniform vec2 first;   // where the top-left pixel looks
uniform vec2 stride;  // how much further the next one does
uniform vec2 size;

void main() {
    vec2 uv = first + (gl_FragCoord.xy - 0.5) * stride;
#if TAPS == 1
    // A texture unit may snap to 1/256 of a texel first, and so take the next one too soon.
    uv = (floor(uv * size) + 0.5) / size;
#endif
    result = finish(textureLod(source, uv, 0.0));
}
