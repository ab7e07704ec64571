"""Scale2x, Scale3x and xBR as a function that gives any texel of the enlarged picture.

The finishing kernel calls it in place of a texture read, so the whole chain is one shader. The
code keeps to what GLSL ES, Godot and HLSL share, so it never compares vectors with ==.
"""

from typing import NamedTuple

from .dialect import Lines, function

_SOURCE = """\
vec4 resampleSource(sampler2D tex, vec2 j, vec2 size, float lod) {{
    vec4 texel = textureLod(tex, (j + 0.5) / size, lod);
    return {premultiplied};
}}"""
_START = [
    "// Where the picture is shrunk, the rules do not apply.",
    "if (factor < 1.5 || lod > 0.01)",
    "    return resampleSource(tex, j, size, max(lod - log2(factor), 0.0));",
    "// The source texel, and the place in it, in enlarged texels from its middle.",
    "vec2 n = size / factor, at = floor((j + 0.5) / factor);",
    "vec2 p = floor(j + 0.5) - at * factor - 0.5 * (factor - 1.0);",
    "vec4 centre = resampleSource(tex, at, n, 0.0);",
]

_SAME = """\
bool resampleSame(vec4 a, vec4 b) {
    return dot(abs(floor(a * 255.0 + 0.5) - floor(b * 255.0 + 0.5)), vec4(1.0)) < 0.5;
}"""
_SCALE_CORNERS = [
    "// u and v lead to the neighbours beside and above or below this part of the texel.",
    "vec2 u = vec2(p.x < 0.0 ? -1.0 : 1.0, 0.0), v = vec2(0.0, p.y < 0.0 ? -1.0 : 1.0);",
    "vec4 beside = resampleSource(tex, at + u, n, 0.0);",
    "vec4 over = resampleSource(tex, at + v, n, 0.0);",
    "if (resampleSame(beside, resampleSource(tex, at - u, n, 0.0))) return centre;",
    "if (resampleSame(over, resampleSource(tex, at - v, n, 0.0))) return centre;",
    "if (abs(p.x * p.y) > 0.1) return resampleSame(beside, over) ? beside : centre;",
]
_SCALE_SIDES = [
    "if (abs(p.x) + abs(p.y) < 0.5) return centre;",
    "// A side's middle follows a corner next to it, unless the centre goes on past the other.",
    "vec4 side = resampleSource(tex, at + p, n, 0.0);",
    "bool one = resampleSame(side, resampleSource(tex, at + p.yx, n, 0.0))",
    "    && !resampleSame(centre, resampleSource(tex, at + p - p.yx, n, 0.0));",
    "bool other = resampleSame(side, resampleSource(tex, at - p.yx, n, 0.0))",
    "    && !resampleSame(centre, resampleSource(tex, at + p + p.yx, n, 0.0));",
    "return (one || other) ? side : centre;",
]

_XBR = """\
// Y, U, V and alpha in thousandths of an 8-bit level. Whole numbers make every tie a true one.
vec4 resampleYuva(sampler2D tex, vec2 j, vec2 n) {
    vec4 c = floor(resampleSource(tex, j, n, 0.0) * 255.0 + 0.5);
    return vec4(dot(c.rgb, vec3(299.0, 587.0, 114.0)), dot(c.rgb, vec3(-169.0, -331.0, 500.0)),
                dot(c.rgb, vec3(500.0, -419.0, -81.0)), c.a * 1000.0);
}

float resampleApart(vec4 a, vec4 b) { return dot(abs(a - b), vec4(1.0)); }
bool resampleAlike(vec4 a, vec4 b) { return resampleApart(a, b) < 155000.0; }
bool resampleDiffer(vec4 a, vec4 b) { return resampleApart(a, b) > 0.5; }

// Cuts off the corner between the directions u and v. The letters are those of Hyllian's rules.
vec4 resampleCorner(sampler2D tex, vec2 at, vec2 n, vec2 p, float factor, vec2 u, vec4 colour) {
    vec2 v = vec2(-u.y, u.x);
    vec4 e = resampleYuva(tex, at, n);
    vec4 f = resampleYuva(tex, at + u, n), h = resampleYuva(tex, at + v, n);
    if (!resampleDiffer(e, f) || !resampleDiffer(e, h)) return colour;
    vec4 b = resampleYuva(tex, at - v, n), c = resampleYuva(tex, at + u - v, n);
    vec4 d = resampleYuva(tex, at - u, n), g = resampleYuva(tex, at + v - u, n);
    vec4 i = resampleYuva(tex, at + u + v, n);
    vec4 f4 = resampleYuva(tex, at + 2.0 * u, n), i4 = resampleYuva(tex, at + 2.0 * u + v, n);
    vec4 h5 = resampleYuva(tex, at + 2.0 * v, n), i5 = resampleYuva(tex, at + u + 2.0 * v, n);
    float along = resampleApart(e, c) + resampleApart(e, g) + resampleApart(i, f4)
        + resampleApart(i, h5) + 4.0 * resampleApart(h, f);
    float across = resampleApart(h, d) + resampleApart(h, i5) + resampleApart(f, i4)
        + resampleApart(f, b) + 4.0 * resampleApart(e, i);
    if (along > across) return colour;

    // The square corners of a shape lose only their tip.
    bool isSlope = (!resampleAlike(f, b) && !resampleAlike(h, d))
        || (resampleAlike(e, i) && !resampleAlike(f, i4) && !resampleAlike(h, i5))
        || resampleAlike(e, g) || resampleAlike(e, c);
    float x = dot(p, u), y = dot(p, v);
    float share = x + y > factor - 1.5 ? 0.5 : 0.0;
    if (isSlope && along < across) {
        float fg = resampleApart(f, g), hc = resampleApart(h, c);
        bool isShallow = 2.0 * fg <= hc && resampleDiffer(e, g) && resampleDiffer(d, g);
        bool isSteep = 2.0 * hc <= fg && resampleDiffer(e, c) && resampleDiffer(b, c);
        float shallow = isShallow ? clamp(0.5 + x / 2.0 + y - factor / 4.0, 0.0, 1.0) : 0.0;
        float steep = isSteep ? clamp(0.5 + y / 2.0 + x - factor / 4.0, 0.0, 1.0) : 0.0;
        float past = clamp(x + y - factor / 2.0, -1.0, 1.0);
        share = (isShallow || isSteep) ? max(shallow, steep) : 0.5 + past - past * abs(past) / 2.0;
        if (shallow == 0.75 && steep == 0.75) share = 0.875;
    }
    vec2 towards = resampleApart(e, f) <= resampleApart(e, h) ? u : v;
    return mix(colour, resampleSource(tex, at + towards, n, 0.0), share);
}"""
_XBR_CORNERS = [
    "vec2 u = vec2(1.0, 0.0);",
    "for (int corner = 0; corner < 4; corner++) {",
    "    centre = resampleCorner(tex, at, n, p, factor, u, centre);",
    "    u = vec2(u.y, -u.x);",
    "}",
    "return centre;",
]


class PixelArt(NamedTuple):
    # How much it enlarges, as an expression of `zoom`, and the most that this exceeds the zoom.
    factor: str
    most_excess: int
    # The most texture reads for one enlarged texel.
    fetches: int
    helper: str
    lines: Lines

    def functions(self, straight_alpha: bool) -> list[str]:
        """They end with `resampleUpscaled`, whose result is premultiplied."""
        texel = "vec4(texel.rgb * texel.a, texel.a)" if straight_alpha else "texel"
        head = "vec4 resampleUpscaled(sampler2D tex, vec2 j, vec2 size, float factor, float lod)"
        source = _SOURCE.format(premultiplied=texel)
        return [source, self.helper, function(head, [*_START, *self.lines])]

    @property
    def prologue(self) -> Lines:
        return [
            "// From here on, a texel is one of the enlarged picture.",
            "vec2 zoom = dstSize / srcSize;",
            f"float factor = max(zoom.x, zoom.y) > 0.999 ? {self.factor} : 1.0;",
            "srcSize *= factor;",
        ]


PIXEL_ART = {
    "scale2x": PixelArt("2.0", 2, 5, _SAME, [*_SCALE_CORNERS, "return centre;"]),
    "scale3x": PixelArt("3.0", 3, 10, _SAME, [*_SCALE_CORNERS, *_SCALE_SIDES]),
    "xbr": PixelArt("clamp(floor(zoom.x + 0.499), 2.0, 4.0)", 2, 53, _XBR, _XBR_CORNERS),
}
