"""From a filter and a geometry to source pixels and weights."""
