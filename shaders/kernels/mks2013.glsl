// Costella's Magic Kernel Sharp, as of 2013.
float mks2013(float x) {
    if (x < 0.5) return 17.0 / 16.0 - 1.75 * x * x;
    if (x < 1.5) return (1.0 - x) * (1.75 - x);
    return -(x - 2.5) * (x - 2.5) / 8.0;
}
