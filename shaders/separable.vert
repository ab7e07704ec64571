// One triangle that covers the viewport. As in warp.vert, it carries numbers to its fragments:
// llvmpipe reads a uniform slowly, and gl_FragCoord hides two.
uniform vec2 size;    // of the viewport
uniform vec2 origin;  // where the tables' spans start in the source
uniform vec2 texel;   // of the source, in its own coordinates
uniform bool zoomlabFlips;
out vec2 spanStart;   // the span's first pixel, in this fragment's row or column
out float column;     // of the table
flat out float stride;

void main() {
    vec2 corner = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    vec2 position = corner * size;
    column = position[AXIS];
    position[AXIS] = 0.5;
    spanStart = (origin + position) * texel;
    stride = texel[AXIS];
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
    if (zoomlabFlips) gl_Position.y = -gl_Position.y;
}
