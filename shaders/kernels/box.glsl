// Every pixel within reach counts the same.
float box(float x) {
    return 1.0;
}
