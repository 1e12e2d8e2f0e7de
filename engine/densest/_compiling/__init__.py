"""What stands behind `densest.jit`: code built with the package, and Numba at run time for all else."""
