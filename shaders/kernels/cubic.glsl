// The cubics of Mitchell and Netravali (1988): b blurs, c rings.
float cubic(float x, float b, float c) {
    float inner = ((12.0 - 9.0 * b - 6.0 * c) * x + (-18.0 + 12.0 * b + 6.0 * c)) * x * x
                + (6.0 - 2.0 * b);
    float outer = (((-b - 6.0 * c) * x + (6.0 * b + 30.0 * c)) * x - (12.0 * b + 48.0 * c)) * x
                + (8.0 * b + 24.0 * c);
    return (x < 1.0 ? inner : outer) / 6.0;
}
