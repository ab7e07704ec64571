// The ideal low-pass filter for a disc, 2 J1(pi x) / (pi x). Under a wider jinc, it is EWA Lanczos.
// GLSL has no Bessel function, so it comes from twelve samples of Poisson's integral.
float jinc(float x) {
    float sum = 0.0;
    for (int i = 0; i < 12; i++) {
        float node = cos((float(i) + 0.5) * 3.14159265359 / 24.0);
        sum += cos(3.14159265359 * x * node) * (1.0 - node * node);
    }
    return sum / 6.0;
}
