// The first of two passes: for each row of a strip of the pane, a whole row of the picture.
uniform sampler2D source;

void main() {
    result = filtered(source, levelOf(0), zoomlabLook());
}
