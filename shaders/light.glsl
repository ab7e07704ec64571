// The sigmoid of plan/encoding.py, from linear light and back to it.
vec3 zoomlabLogistic(vec3 v) {
    return 1.0 / (1.0 + exp(6.5 * (0.75 - max(v, -10.0))));
}

vec3 zoomlabToSigmoid(vec3 v) {
    vec3 scaled = mix(zoomlabLogistic(vec3(0)), zoomlabLogistic(vec3(1)), clamp(v, 0.0, 1.0));
    return 0.75 - log(1.0 / scaled - 1.0) / 6.5;
}

vec3 zoomlabFromSigmoid(vec3 v) {
    vec3 low = zoomlabLogistic(vec3(0));
    return (zoomlabLogistic(v) - low) / (zoomlabLogistic(vec3(1)) - low);
}

// The sRGB curve, under the names by which hook files ask for it.
vec4 linearize(vec4 value) {
    vec3 v = value.rgb, curved = pow((max(v, 0.0) + 0.055) / 1.055, vec3(2.4));
    return vec4(mix(v / 12.92, curved, greaterThan(v, vec3(0.04045))), value.a);
}

vec4 delinearize(vec4 value) {
    vec3 v = value.rgb, curved = 1.055 * pow(max(v, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return vec4(mix(v * 12.92, curved, greaterThan(v, vec3(0.0031308))), value.a);
}
