import os

# The matrices are tiny, and the tests run side by side: more threads would only fight.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
