// Follows a user's resample(). The long names keep clear of the user's own.
uniform sampler2D zoomlabSource;
uniform vec2 zoomlabFirst, zoomlabStride, zoomlabSize, zoomlabZoom;
uniform bool zoomlabHasAlpha;
out vec4 zoomlabResult;

void main() {
    vec2 zoomlabUv = zoomlabFirst + (gl_FragCoord.xy - 0.5) * zoomlabStride;
    zoomlabResult = resample(zoomlabSource, zoomlabUv, zoomlabSize, zoomlabSize * zoomlabZoom);
    // The texture is premultiplied, so that transparency leaves no fringes.
    if (!zoomlabHasAlpha) zoomlabResult.a = 1.0;
    zoomlabResult.rgb = zoomlabResult.a > 0.0 ? zoomlabResult.rgb / zoomlabResult.a : vec3(0.0);
}
