// The quadratic B-spline, stretched from a radius of 1.5 to 2.
float bell(float x) {
    float f = 0.75 * x;
    return f < 0.5 ? 0.75 - f * f : 0.5 * (f - 1.5) * (f - 1.5);
}
