"""The dock's tools, a file for each row of `view/panels.py`.

A file has `height(frame, width)`, the least that it needs, and `draw(frame, rect)`, both in points.
With `mark_panes(frame)` it also draws on the picture.
"""
