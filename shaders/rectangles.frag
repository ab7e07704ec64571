uniform sampler2D image;
in vec2 uv;
flat in vec4 tint;
out vec4 result;

void main() {
    result = texture(image, uv) * tint;
}
