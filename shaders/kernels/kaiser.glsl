// Kaiser's window, I0(beta * sqrt(1 - x * x)) / I0(beta). Both come from the power series.
float kaiser(float x, float beta) {
    vec2 quarter = 0.25 * beta * beta * vec2(max(1.0 - x * x, 0.0), 1.0);
    vec2 term = vec2(1.0), sum = term;
    for (int i = 1; i <= 24; i++) {
        term *= quarter / float(i * i);
        sum += term;
    }
    return sum.x / sum.y;
}
