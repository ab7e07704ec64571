// A whole shader, as a game would have. Run `zoomlab sample:sprite -k scanlines.glsl`.
//
// tex is the picture, with GL_LINEAR and clamped edges; uv is 0,0 at its top left;
// srcSize is its size in texels, and dstSize its size on screen.

// A slider in Tune, and an option: scanlines.glsl:DIM=0.3. The default, the range and the step.
#pragma parameter DIM "How dark the gaps between rows are" 0.6 0.0 1.0 0.05

vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    vec2 position = uv * srcSize;
    // Blend along a row, as an electron beam does, but never between rows.
    vec4 colour = texture(tex, vec2(uv.x, (floor(position.y) + 0.5) / srcSize.y));

    // Darken the gaps between rows, once a row is tall enough on screen to have one.
    float depth = DIM * smoothstep(1.5, 4.0, dstSize.y / srcSize.y);
    float beam = sin(3.14159265 * fract(position.y));
    return vec4(colour.rgb * (1.0 - depth * (1.0 - beam)), colour.a);
}
