// One triangle that covers the viewport, and carries a warp's numbers to its fragments: llvmpipe
// would fetch a uniform anew for every few pixels, at a third of the time of a whole pass.
// plan/warp_passes.py gives their order.
uniform vec4 zoomlabGiven[14];
flat out vec4 zoomlabNumbers[14];
// The viewport, in the pane's pixels.
uniform vec2 zoomlabCorner, zoomlabExtent;
out vec2 zoomlabPixel;

void main() {
    vec2 across = vec2(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0);
    zoomlabNumbers = zoomlabGiven;
    zoomlabPixel = zoomlabCorner + across * zoomlabExtent;
    gl_Position = vec4(2.0 * across - 1.0, 0.0, 1.0);
}
