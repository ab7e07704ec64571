// A straight slope. With a radius of 1 this is bilinear interpolation.
float tent(float x, float radius) {
    return 1.0 - x / radius;
}
