// Blackman's window: two cosines.
float blackman(float x) {
    float angle = 3.14159265359 * x;
    return 0.42 + 0.5 * cos(angle) + 0.08 * cos(2.0 * angle);
}
