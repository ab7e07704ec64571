"""The back ends, which run stages and draw rectangles."""
