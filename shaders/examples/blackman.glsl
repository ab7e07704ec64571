// A kernel of your own. Run `zoomlab -k blackman.glsl`, edit this file and save it:
// the picture and the curve follow.

// How far the kernel reaches, in source pixels; at most 8.
const float RADIUS = 3.0;

// The weight at a distance x, from 0 to RADIUS. zoomlab divides the weights by their sum.
// This one is a sinc under a Blackman window: softer than Lanczos, with fainter halos.
float weight(float x) {
    float angle = 3.14159265 * x;
    float sinc = x < 0.001 ? 1.0 : sin(angle) / angle;
    return sinc * (0.42 + 0.5 * cos(angle / RADIUS) + 0.08 * cos(2.0 * angle / RADIUS));
}
