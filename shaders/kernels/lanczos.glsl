// A sinc, faded out by the first lobe of a wider one.
float lanczos(float x, float lobes) {
    vec2 angle = 3.14159265359 * vec2(x, x / lobes);
    // Near 0 a GPU's sin is too coarse to divide, so the series takes over.
    vec2 series = 1.0 - angle * angle / 6.0;
    vec2 sinc = mix(series, sin(angle) / max(angle, 0.1), step(0.1, angle));
    return sinc.x * sinc.y;
}
