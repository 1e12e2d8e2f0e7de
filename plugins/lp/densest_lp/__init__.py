"""Linear programs through PuLP and HiGHS: the solver `lp` and the verifier `lp`."""
