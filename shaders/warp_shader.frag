// Follows a user's resample(), under a warp. The long names keep clear of the user's own.
uniform sampler2D zoomlabSource;
uniform vec2 zoomlabCenter, zoomlabSize, zoomlabZoom;
uniform bool zoomlabHasAlpha;
out vec4 zoomlabResult;

void main() {
    ZoomlabLook zoomlabAt = zoomlabLook();
    vec2 zoomlabUv = (zoomlabCenter + zoomlabAt.offset) / zoomlabSize;
    zoomlabResult = resample(zoomlabSource, zoomlabUv, zoomlabSize, zoomlabSize * zoomlabZoom);
    // The texture is premultiplied, so that transparency leaves no fringes.
    if (!zoomlabHasAlpha) zoomlabResult.a = 1.0;
    zoomlabResult.rgb = zoomlabResult.a > 0.0 ? zoomlabResult.rgb / zoomlabResult.a : vec3(0.0);
    zoomlabResult = zoomlabCovered(zoomlabResult, zoomlabAt);
}
