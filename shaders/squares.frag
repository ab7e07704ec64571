// `area` in one draw, where it enlarges: squares, with a blended pixel wherever two of them meet.
// One linear fetch would do too, but its weights of 8 bits can be two levels off.
uniform sampler2D source;
in vec2 uv;
flat in vec2 size, zoom;
out vec4 result;

vec3 at(float u, float v) {
    return texture(source, vec2(u, v)).rgb;
}

void main() {
#if WHOLE
    // No pixel lies on a seam, and llvmpipe has a fast way for a shader as plain as this.
    // Leave alpha alone: if it were set to 1 here, Mesa 22.3 would swap red and blue.
    result = texture(source, uv);
#else
    vec2 seam = floor(uv * size + 0.5);
    vec2 share = clamp((uv * size - seam) * zoom + 0.5, 0.0, 1.0);
    vec2 a = (seam - 0.5) / size, b = (seam + 0.5) / size;
    vec3 upper = mix(at(a.x, a.y), at(b.x, a.y), share.x);
    vec3 lower = mix(at(a.x, b.y), at(b.x, b.y), share.x);
    result = vec4(mix(upper, lower, share.y), 1.0);
#endif
}
