// One lobe of a sinc under a Hamming window.
float hamming(float x) {
    float angle = 3.14159265359 * x;
    // Near 0 a GPU's sin is too coarse to divide, so the series takes over.
    float sinc = angle < 0.1 ? 1.0 - angle * angle / 6.0 : sin(angle) / angle;
    return sinc * (0.54 + 0.46 * cos(angle));
}
