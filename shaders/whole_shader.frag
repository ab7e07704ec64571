// Follows a user's resample(). The long names keep clear of the user's own.
// In a turned view, ZOOMLAB_RIM is defined and warp.glsl comes between the two.
uniform sampler2D zoomlabSource;
uniform vec2 zoomlabSize, zoomlabZoom;
uniform vec2 zoomlabFirst, zoomlabStride;  // flat: the first pixel's uv, and the step to the next
uniform vec2 zoomlabCenter;                // turned: the view's centre, in texels
uniform bool zoomlabHasAlpha;
out vec4 zoomlabResult;

void main() {
#ifdef ZOOMLAB_RIM
    ZoomlabLook zoomlabAt = zoomlabLook();
    vec2 zoomlabUv = (zoomlabCenter + zoomlabAt.offset) / zoomlabSize;
#else
    vec2 zoomlabUv = zoomlabFirst + (gl_FragCoord.xy - 0.5) * zoomlabStride;
#endif
    zoomlabResult = resample(zoomlabSource, zoomlabUv, zoomlabSize, zoomlabSize * zoomlabZoom);
    // The texture is premultiplied, so that transparency leaves no fringes.
    if (!zoomlabHasAlpha) zoomlabResult.a = 1.0;
    zoomlabResult.rgb = zoomlabResult.a > 0.0 ? zoomlabResult.rgb / zoomlabResult.a : vec3(0.0);
#ifdef ZOOMLAB_RIM
    zoomlabResult = zoomlabCovered(zoomlabResult, zoomlabAt);
#endif
}
