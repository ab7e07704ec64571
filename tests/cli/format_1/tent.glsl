const float RADIUS = 1.5;
float weight(float x) { return 1.5 - x; }
