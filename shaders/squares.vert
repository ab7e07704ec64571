// One triangle that covers the viewport, for squares.frag.
uniform vec2 start, extent;  // of the part of the source that is shown, from 0 to 1 across it
uniform vec2 givenSize, givenZoom;
uniform bool zoomlabFlips;
out vec2 uv;
flat out vec2 size, zoom;

void main() {
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    uv = start + corner * extent;
    size = givenSize;
    zoom = givenZoom;
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
    if (zoomlabFlips) gl_Position.y = -gl_Position.y;
}
