// The cosine window. It reaches 0 at pi / 2.
float cosine(float x) {
    return cos(x);
}
