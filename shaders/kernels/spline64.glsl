// The natural cubic spline through 8 pixels.
float spline64(float x) {
    float t = fract(x);
    vec4 p = x < 1.0 ? vec4(3479, -6387, -3, 2911) : vec4(-1704, 4032, -2328, 0);
    if (x >= 2.0) p = x < 3.0 ? vec4(426, -1008, 582, 0) : vec4(-71, 168, -97, 0);
    return (((p.x * t + p.y) * t + p.z) * t + p.w) / 2911.0;
}
