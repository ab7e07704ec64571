// `area` on a tiled picture, in four fetches from the tables of backends/gl/crops.py.
vec4 filtered(sampler2D tables, Level level, ZoomlabLook look) {
    vec2 at = level.part + look.offset * level.stride;
    vec2 side = min(vec2(length(look.du), length(look.dv)) * level.scale, LONGEST);
    // A box shorter than a pixel weighs two pixels as a box of one does, placed elsewhere.
    vec2 seam = floor(at + 0.5);
    vec2 beside = clamp((at - seam) / min(side, 1.0), -0.5, 0.5);
    side = max(side, 1.0);

    seam = floor(mod(level.whole + seam + 0.5, level.size));
    vec2 middle = seam + floor(seam / SUMMED_BLOCK) * (2.0 * SUMMED_MARGIN + 1.0)
                + SUMMED_MARGIN + 0.5 + beside;
    vec2 low = (middle - side / 2.0) * level.texel, high = (middle + side / 2.0) * level.texel;
    vec4 sum = textureLod(tables, high, 0.0) - textureLod(tables, vec2(low.x, high.y), 0.0)
             - (textureLod(tables, vec2(high.x, low.y), 0.0) - textureLod(tables, low, 0.0));
    return sum / (side.x * side.y) + 0.5;
}
