"""Kernels for any PCFG, in float64."""
