// Follows a kernel's filtered(), and draws the pixels that lie on one level of the pyramid, or
// between it and the next: the GLSL version of level_of in plan/footprints.py.
uniform sampler2D source, coarseSource;

void main() {
    ZoomlabLook look = zoomlabLook();
    float fade = 0.0;
#if LEVELS
    // Of this level, and of the pyramid's last.
    float number = zoomlabNumbers[1].z, lastNumber = zoomlabNumbers[1].w;
    float octaves = log2(max(singularValues(look.du, look.dv).x / LONGEST_EXACT, 1.0));
    fade = min(floor(octaves) + min(fract(octaves) / FADE, 1.0), lastNumber) - number;
    if (fade < 0.0 || fade >= 1.0) discard;
#endif
    vec4 value = vec4(0.0);
    // Some drivers go on with a pixel that was discarded, and its footprint may be long.
    if (look.coverage > 0.0 && fade >= 0.0 && fade < 1.0) {
        enterCell(levelOf(0), cells, look);
        value = filtered(source, levelOf(0), look);
#if LEVELS
        enterCell(levelOf(1), coarseCells, look);
        if (fade > 0.0) value = mix(value, filtered(coarseSource, levelOf(1), look), fade);
#endif
    }
#if OPAQUE
    value.a = 1.0;  // which spares the driver a quarter of the sums
#endif
    result = zoomlabCovered(finish(value), look);
}
