"""The filter as a shader function, written once for every shading language.

In the code that is written, `p` is the position in texels, counted from the first texel's centre.
`shrink` is how many texels a screen pixel spans along each of the texture's axes.
"""
