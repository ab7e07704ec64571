// The natural cubic spline through 6 pixels.
float spline36(float x) {
    float t = fract(x);
    vec4 p = x < 1.0 ? vec4(247, -453, -3, 209) : vec4(-114, 270, -156, 0);
    if (x >= 2.0) p = vec4(19, -45, 26, 0);
    return (((p.x * t + p.y) * t + p.z) * t + p.w) / 209.0;
}
