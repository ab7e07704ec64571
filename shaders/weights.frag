// Runs a kernel's weight(x) once for each tap of each column or row, rather than for every pixel.
// backends/gl/tables.py describes the table that this fills.
uniform float first;    // the source position of output pixel 0
uniform float stride;
uniform float stretch;  // source pixels to one unit of the kernel
uniform float reach;    // the radius, in source pixels
uniform int taps;
out vec4 result;

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy);
    float position = first + float(cell.x) * stride;
    float start = floor(position + 0.5 - reach);

    vec4 mine = vec4(0.0);
    float total = 0.0;
    for (int tap = 0; tap < taps; tap++) {
        float away = abs(start + float(tap) + 0.5 - position);
        float w = away < reach ? weight(away / stretch) : 0.0;
        total += w;
        mine += w * vec4(equal(ivec4(tap - 4 * (cell.y - 1)), ivec4(0, 1, 2, 3)));
    }
    result = mine / total;
    if (cell.y <= 1) result.x = start;
}
