// Tukey's window: flat for half its radius, and then a raised cosine.
float tukey(float x) {
    return 0.5 + 0.5 * cos(3.14159265359 * max(2.0 * x - 1.0, 0.0));
}
