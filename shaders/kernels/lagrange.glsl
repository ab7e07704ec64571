// The cubic through the four nearest pixels.
float lagrange(float x) {
    return (x - 1.0) * (x - 2.0) * (x < 1.0 ? (x + 1.0) / 2.0 : (3.0 - x) / 6.0);
}
