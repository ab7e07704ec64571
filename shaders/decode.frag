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
    if (light == LINEAR || light == SIGMOID) {
        vec3 curved = pow((max(v, 0.0) + 0.055) / 1.055, vec3(2.4));
        v = mix(v / 12.92, curved, greaterThan(v, vec3(0.04045)));
    }
    if (light == SIGMOID) {
        v = mix(sigmoid(vec3(0)), sigmoid(vec3(1)), clamp(v, 0.0, 1.0));
        v = 0.75 - log(1.0 / v - 1.0) / 6.5;
    }
    result = vec4(premultiplied ? v * value.a : v, value.a);
}
