// As separable.vert, for the numbers of sample.frag.
uniform vec2 viewport;
uniform vec2 givenFirst, givenStride, givenSkipped, givenSize;
uniform bool zoomlabFlips;
out vec2 pixel;
flat out vec2 first, stride, skipped, size;

void main() {
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    pixel = corner * viewport;
    first = givenFirst;
    stride = givenStride;
    skipped = givenSkipped;
    size = givenSize;
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
    if (zoomlabFlips) gl_Position.y = -gl_Position.y;
}
