// `area` under a warp: a box along the picture's axes, read two by two pixels at a time.
vec2 overlaps(float first, float low, float high) {
    vec2 starts = first + vec2(0.0, 1.0);
    return max(min(starts + 1.0, high) - max(starts, low), 0.0);
}

vec4 filtered(sampler2D image, Level level, ZoomlabLook look) {
    vec2 at = level.part + look.offset * level.stride, own = floor(at);
    vec2 side = min(vec2(length(look.du), length(look.dv)) * level.scale, LONGEST);
    // From the pixel's own texel, since a box may be far shorter than a position is precise.
    vec2 low = clamp(at - own - side / 2.0, level.first - own, level.last - own + 0.999);
    vec2 high = clamp(at - own + side / 2.0, level.first - own + 0.001, level.last - own + 1.0);
    vec4 sum = vec4(0.0);
    vec2 first = floor(low), last = ceil(high) - 1.0;
    // Given a constant bound, Mesa would write the loops out, and llvmpipe would run all of that.
    int columns = pixelCount(first.x, last.x, side.x + 3.0);
    int rows = pixelCount(first.y, last.y, side.y + 3.0);
    for (int row = 0; row < rows; row += 2) {
        float y = first.y + float(row);
        vec2 down = overlaps(y, low.y, high.y);
        for (int column = 0; column < columns; column += 2) {
            float x = first.x + float(column);
            vec2 across = overlaps(x, low.x, high.x), corner = own + vec2(x, y);
            sum += down.x * (across.x * pixel(image, level, corner.x, corner.y)
                           + across.y * pixel(image, level, corner.x + 1.0, corner.y))
                 + down.y * (across.x * pixel(image, level, corner.x, corner.y + 1.0)
                           + across.y * pixel(image, level, corner.x + 1.0, corner.y + 1.0));
        }
    }
    return sum / ((high.x - low.x) * (high.y - low.y));
}
