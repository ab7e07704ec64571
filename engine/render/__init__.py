"""The renderers that filter panes and draw rectangles. The only importer of OpenGL."""
