// A Gaussian with a standard deviation of half a pixel.
float gaussian(float x) {
    return exp(-2.0 * x * x);
}
