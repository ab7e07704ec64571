// The ideal low-pass filter for a ball.
float sphinx(float x) {
    float angle = 3.14159265359 * x, square = angle * angle;
    // Near 0 the difference below loses all its digits, so the series takes over.
    if (angle < 0.7) return 1.0 - square / 10.0 + square * square / 280.0;
    return 3.0 * (sin(angle) - angle * cos(angle)) / (square * angle);
}
