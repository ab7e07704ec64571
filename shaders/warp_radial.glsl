// A radial kernel under a warp, as a true elliptical weighted average: the GLSL version of
// footprint_of and tap_rows in plan/footprints.py.
uniform sampler2D curve;
Kernel kernel;

vec4 filtered(sampler2D image, Level level, ZoomlabLook look) {
    kernel = theKernel();
    vec2 at = level.part + look.offset * level.stride;
    vec2 du = look.du * level.scale.x, dv = look.dv * level.scale.y;
    vec2 axes = singularValues(du, dv), squares = axes * axes;
    vec2 held = clamp(squares * kernel.widens, 1.0, LONGEST * LONGEST);
    float gain = min((held.x - held.y) / max(squares.x - squares.y, 1e-9), 1.0);
    float vv = clamp(gain * (dot(dv, dv) - squares.y) + held.y, held.y, held.x);
    float shear = gain * dot(du, dv) / vv;
    vec2 stretch = kernel.blur * sqrt(vec2(held.x * held.y / vv, vv));

    vec4 sum = vec4(0.0);
    float total = 0.0, reach = kernel.radius * stretch.y;
    float top = max(floor(at.y + 0.5 - reach), level.first.y), most = mostTaps(kernel);
    int rows = pixelCount(top, min(floor(at.y - 0.5 + reach), level.last.y), most);
    for (int row = 0; row < rows; row++) {
        float y = top + float(row);
        // Only the part of the row that lies within the ellipse.
        float below = (y + 0.5 - at.y) / stretch.y, middle = at.x + shear * (y + 0.5 - at.y);
        float chord = sqrt(max(kernel.radius * kernel.radius - below * below, 0.0)) * stretch.x;
        float right = min(floor(middle - 0.5 + chord), level.last.x);
        float left = max(floor(middle + 0.5 - chord), level.first.x);
        int columns = pixelCount(left, right, most);
        for (int column = 0; column < columns; column += 2) {
            float x = left + float(column);
            vec2 beside = (x + vec2(0.5, 1.5) - middle) / stretch.x;
            vec2 cells = (beside * beside + below * below) * kernel.curveScale.x;
            float first = textureLod(curve, vec2(cells.x, 0.5), 0.0).r;
            float second = x < right ? textureLod(curve, vec2(cells.y, 0.5), 0.0).r : 0.0;
            sum += first * pixel(image, level, x, y) + second * pixel(image, level, x + 1.0, y);
            total += first + second;
        }
    }
    sum = total < LEAST_SUM ? nearestPixel(image, level, at) : sum / total;
#if TUNED
    vec2 across = nearPixels(at.x), down = nearPixels(at.y);
    vec4 low = vec4(1e30), high = vec4(-1e30);
    for (int i = 0; i < 9; i++) {
        float x = min(across.x + float(i % 3), across.y), y = min(down.x + float(i / 3), down.y);
        low = min(low, pixel(image, level, x, y));
        high = max(high, pixel(image, level, x, y));
    }
    bool enlarges = axes.y < ENLARGING && axes.x * ENLARGING < 1.0;
    sum = mix(sum, clamp(sum, low, high), enlarges ? kernel.antiring : 0.0);
#endif
    return sum;
}
