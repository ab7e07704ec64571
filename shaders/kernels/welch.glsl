// Welch's window: a parabola.
float welch(float x) {
    return 1.0 - x * x;
}
