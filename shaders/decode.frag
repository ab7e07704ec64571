// Readies an earlier stage's result for the next: the GLSL version of `read` in
// backends/cpu/reading.py and of Encoding.decode. A picture itself gets the same in NumPy, before
// it is uploaded.
uniform sampler2D source;
uniform vec2 first;   // the pixel of the stage's whole result that is drawn first
uniform vec2 size;    // of that result
uniform vec2 origin;  // where the part of it that `source` holds starts
uniform int edge;     // 0 clamp, 1 mirror, 2 wrap

void main() {
    // Pixel centres keep `mod` away from exact multiples, where a GPU may round either way.
    vec2 at = first + gl_FragCoord.xy;
    if (edge == 1) at = size - abs(mod(at, 2.0 * size) - size);
    if (edge == 2) at = mod(at, size);
    vec4 value = texelFetch(source, ivec2(at - origin), 0);

    vec3 v = value.rgb;
    if (light == LINEAR || light == SIGMOID) v = linearize(value).rgb;
    if (light == SIGMOID) v = zoomlabToSigmoid(v);
    result = vec4(premultiplied ? v * value.a : v, value.a);
}
