"""A drawing becomes pieces of curve. Start with `curves`, which joins them and chooses one.

`dxf` finds a DXF's visible entities, and `dxf_shapes` traces each. `svg` checks an SVG,
`svg_style` applies its CSS, `svg_page` places its shapes, and `svg_shapes` traces each.
"""
