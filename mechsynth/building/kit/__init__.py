"""From a design to parts that assemble on screws. Every length is in millimetres.

Read `files` first. It runs the others in this order:

1. `plates` shapes the flat parts, and `stack` gives them heights, spacers and screws.
   `actuator` says how much room an actuator gets.
2. `solids` lists every solid for kit.json, and `clashes` moves those solids to check the plan.
3. `layout` places the parts on a sheet, and `marking` finds room for their names.
4. `meshes` writes the files for a printer, and `step` the assembly for CAD.
5. `manual` writes the parts list and the assembly steps, with its `pictures`.
"""
