// One triangle that covers the viewport. As in warp.vert, it carries numbers to its fragments,
// which llvmpipe reads more quickly than uniforms.
uniform vec2 givenTexel, givenTableTexel, givenOrigin;
flat out vec2 texel, tableTexel, origin;

void main() {
    texel = givenTexel;
    tableTexel = givenTableTexel;
    origin = givenOrigin;
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}
