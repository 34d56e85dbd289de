"""Whether a linkage can be built of flat links on screws, and in which layers."""
