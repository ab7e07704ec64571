// One triangle that covers the viewport. zoomlabPixel counts pixels from the viewport's corner.
uniform vec2 zoomlabViewport;
uniform bool zoomlabFlips;
out vec2 zoomlabPixel;

void main() {
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    zoomlabPixel = corner * zoomlabViewport;
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
    if (zoomlabFlips) gl_Position.y = -gl_Position.y;
}
