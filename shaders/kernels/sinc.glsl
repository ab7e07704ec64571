// The ideal low-pass filter for a line, sin(pi x) / (pi x). Under a wider sinc, it is Lanczos.
float sinc(float x) {
    float angle = 3.14159265359 * x;
    // Near 0 a GPU's sin is too coarse to divide, so the series takes over.
    return angle < 0.1 ? 1.0 - angle * angle / 6.0 : sin(angle) / angle;
}
