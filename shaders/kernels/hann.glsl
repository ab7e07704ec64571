// Hann's window: a raised cosine.
float hann(float x) {
    return 0.5 + 0.5 * cos(3.14159265359 * x);
}
