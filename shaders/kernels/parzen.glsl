// Parzen's window: the cubic B-spline, squeezed to a radius and a height of 1.
float parzen(float x) {
    float rest = 1.0 - x;
    return x < 0.5 ? 1.0 - 6.0 * x * x * rest : 2.0 * rest * rest * rest;
}
