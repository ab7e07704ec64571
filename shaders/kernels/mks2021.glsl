// Costella's Magic Kernel Sharp, as of 2021.
float mks2021(float x) {
    if (x < 0.5) return 577.0 / 576.0 - 239.0 / 144.0 * x * x;
    if (x < 1.5) return 35.0 / 36.0 * (x - 1.0) * (x - 239.0 / 140.0);
    if (x < 2.5) return (x - 2.0) * (65.0 / 24.0 - x) / 6.0;
    if (x < 3.5) return (x - 3.0) * (x - 3.75) / 36.0;
    return -(x - 4.5) * (x - 4.5) / 288.0;
}
