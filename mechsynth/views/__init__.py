"""Pictures of designs. Read `scene` first: a Scene is a moving drawing, described once.

`linkage_scene`, `steering_scene` and `population_scene` make scenes, some with a `chart`. `svg` and
`raster` render them, and `animation` saves them. `plots/` has the still figures, and `widgets/` the
interactive views. `page` frames an HTML page, and `notebook` shows results in a notebook.
"""
