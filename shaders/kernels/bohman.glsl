// Bohman's window: half a cosine, convolved with itself.
float bohman(float x) {
    float angle = 3.14159265359 * x;
    return (1.0 - x) * cos(angle) + sin(angle) / 3.14159265359;
}
