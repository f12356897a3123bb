"""Compilation, SIMD and row operations: what the kernels are made of."""
