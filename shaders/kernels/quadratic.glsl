// The quadratic B-spline.
float quadratic(float x) {
    return x < 0.5 ? 0.75 - x * x : 0.5 * (x - 1.5) * (x - 1.5);
}
