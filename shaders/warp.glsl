// Where a pixel of a turned view looks: the GLSL version of plan/warp.py. The long names keep clear
// of a user's own.
struct ZoomlabView {
    vec2 first;         // x and y of the pane's top-left pixel
    vec2 slope;         // d at the middle, and how much it grows with each row
    vec2 toU, toV;      // the matrix from p and q to u and v
    vec2 start, stop;   // the picture's corners, from the centre
};
flat in vec4 zoomlabNumbers[14];
in vec2 zoomlabPixel;

struct ZoomlabLook {
    vec2 offset;    // from the centre, which keeps float32 exact at any zoom
    vec2 du, dv;    // the rows of the Jacobian
    float coverage;
};

ZoomlabLook zoomlabLook() {
    vec4 a = zoomlabNumbers[0], b = zoomlabNumbers[1], c = zoomlabNumbers[2], d = zoomlabNumbers[3];
    ZoomlabView view = ZoomlabView(a.xy, b.xy, c.xy, c.zw, d.xy, d.zw);
    vec2 at = view.first + floor(zoomlabPixel);
    // The sky is never drawn, but a derivative at the horizon may look there.
    float nearness = 1.0 / max(view.slope.x + view.slope.y * at.y, 1e-5);
    float px = view.slope.x * nearness, qy = px * nearness;
    vec2 pq = vec2(at.x * px, at.y * nearness), byY = vec2(-at.x * view.slope.y, 1.0) * qy;

    ZoomlabLook look;
    look.offset = vec2(dot(view.toU, pq), dot(view.toV, pq));
    look.du = vec2(view.toU.x * px, dot(view.toU, byY));
    look.dv = vec2(view.toV.x * px, dot(view.toV, byY));
    look.coverage = 1.0;
#if ZOOMLAB_RIM
    vec2 perPixel = inversesqrt(vec2(dot(look.du, look.du), dot(look.dv, look.dv)));
    vec2 within = clamp((look.offset - view.start) * perPixel + 0.5, 0.0, 1.0)
                - clamp((look.offset - view.stop) * perPixel + 0.5, 0.0, 1.0);
    look.coverage = within.x * within.y;
#endif
    return look;
}

vec4 zoomlabCovered(vec4 colour, ZoomlabLook look) {
#if ZOOMLAB_RIM
    return look.coverage > 0.0 ? vec4(colour.rgb, min(colour.a, 1.0) * look.coverage) : vec4(0.0);
#else
    return colour;
#endif
}
