// The natural cubic spline through 4 pixels.
float spline16(float x) {
    float t = fract(x);
    vec4 p = x < 1.0 ? vec4(15, -27, -3, 15) : vec4(-5, 12, -7, 0);
    return (((p.x * t + p.y) * t + p.z) * t + p.w) / 15.0;
}
