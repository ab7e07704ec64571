// nearest and gl-linear: the texture unit does all the work.
uniform sampler2D source;
uniform vec2 first;   // where the top-left pixel looks
uniform vec2 stride;  // how much further the next one does

void main() {
    result = finish(textureLod(source, first + (gl_FragCoord.xy - 0.5) * stride, 0.0));
}
