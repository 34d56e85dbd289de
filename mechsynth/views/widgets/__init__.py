"""Interactive views. Python computes every pose; the browser only draws them."""
