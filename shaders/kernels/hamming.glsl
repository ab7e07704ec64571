// Hamming's window: a raised cosine that stops short of 0.
float hamming(float x) {
    return 0.54 + 0.46 * cos(3.14159265359 * x);
}
