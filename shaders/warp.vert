// One triangle that covers the viewport, and carries a warp's numbers to its fragments: llvmpipe
// would fetch a uniform anew for every few pixels, at a third of the time of a whole pass.
// backends/gl/warp_numbers.py gives their order.
uniform vec4 zoomlabGiven[14];
flat out vec4 zoomlabNumbers[14];

void main() {
    zoomlabNumbers = zoomlabGiven;
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}
