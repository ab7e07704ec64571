// A jinc, 2 J1(pi x) / (pi x), cut off at its third zero and faded out by a wider one.
// GLSL has no Bessel function, so both come from eight samples of Poisson's integral.
float ewa_lanczos(float x) {
    vec2 angle = 3.14159265359 * vec2(x, x * 1.2196698913 / 3.2383154842);
    vec2 jinc = vec2(0.0);
    for (int i = 0; i < 8; i++) {
        float node = cos((float(i) + 0.5) * 3.14159265359 / 16.0);
        jinc += cos(angle * node) * (1.0 - node * node) / 4.0;
    }
    return jinc.x * jinc.y;
}
