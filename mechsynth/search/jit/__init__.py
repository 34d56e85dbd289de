"""What the kernels need from numba, the compiler. Nothing here knows about linkages.

`compiling` has the decorators. `lanes` lets one formula work on four samples at once, and `columns`
reads and writes those samples by name. `shortcuts` is the only file here that uses numba's private
parts, and the search works without it.
"""
