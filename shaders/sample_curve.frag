// Follows a kernel's weight(), and samples it: one row for each unit of distance.
uniform float zoomlabSamples;
out vec4 zoomlabResult;

void main() {
    float zoomlabX = floor(gl_FragCoord.y) + floor(gl_FragCoord.x) / zoomlabSamples;
    zoomlabResult = vec4(weight(min(zoomlabX, float(RADIUS) * 0.999999)), RADIUS, 0.0, 1.0);
}
