// From filtered values back to stored ones: the GLSL version of Encoding.encode in
// plan/encoding.py. It follows light.glsl.
out vec4 result;
const float nudge = NUDGE;  // makes every exact half round up

#if EFFECTS
uniform bool premultiplied;
const int ENCODED = 0, LINEAR = 1, SIGMOID = 2, NORMAL = 3;
uniform int light;
uniform float contrast;
uniform float levels;  // above 0, round to so many, as Pillow does between its passes

vec4 finish(vec4 value) {
    // The excess makes float32 round an exact half up, as Pillow's integers do.
    if (levels > 0.0) return floor(clamp(value, 0.0, 1.0) * levels + 0.5001) / levels;
    vec3 v = value.rgb;
    if (premultiplied) v = value.a > 0.0 ? v / value.a : vec3(0.0);
    if (light == NORMAL) {
        vec3 vector = 2.0 * v - 1.0;
        v = (length(vector) < 1e-3 ? vec3(0, 0, 1) : normalize(vector)) * 0.5 + 0.5;
    }
    if (light == SIGMOID) v = zoomlabFromSigmoid(v);
    if (light == LINEAR || light == SIGMOID) v = delinearize(vec4(v, 1.0)).rgb;
    return vec4((v - 0.5) * contrast + 0.5, value.a) + nudge;
}
#else
vec4 finish(vec4 value) {
    return value + nudge;
}
#endif
