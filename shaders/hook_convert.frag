// What a player does between its hook points. CONVERT names one of these functions.
uniform sampler2D first, second;
uniform mat4 toRgb;
in vec2 zoomlabPos;
out vec4 result;

// Full-range BT.601.
const vec3 WEIGHTS = vec3(0.299, 0.587, 0.114);
const vec2 SPANS = 2.0 * (1.0 - WEIGHTS.br);

vec3 copy(vec4 v) { return v.rgb; }
vec3 to_luma(vec4 v) { return vec3(dot(v.rgb, WEIGHTS)); }
vec3 to_chroma(vec4 v) { return vec3((v.br - dot(v.rgb, WEIGHTS)) / SPANS + 0.5, 0.0); }
vec3 to_native(vec4 luma) { return vec3(luma.x, texture(second, zoomlabPos).xy); }

vec3 from_native(vec4 v) {
    vec2 blueRed = (v.yz - 0.5) * SPANS;
    return v.x + vec3(blueRed.y, -dot(blueRed, WEIGHTS.br) / WEIGHTS.g, blueRed.x);
}

vec3 from_video(vec4 v) { return (toRgb * vec4(v.xyz, 1.0)).rgb; }

vec3 to_linear(vec4 v) { return linearize(v).rgb; }
vec3 from_linear(vec4 v) { return delinearize(v).rgb; }
vec3 to_sigmoid(vec4 v) { return zoomlabToSigmoid(v.rgb); }
vec3 from_sigmoid(vec4 v) { return zoomlabFromSigmoid(clamp(v.rgb, 0.0, 1.0)); }

// For looking at a pass: one channel as grey, and features with zero as mid-grey.
vec3 show_grey(vec4 v) { return v.rrr; }
vec3 show_signed(vec4 v) { return v.rgb * 0.5 + 0.5; }

void main() {
    result = vec4(CONVERT(texture(first, zoomlabPos)), 1.0);
}
