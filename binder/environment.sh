# numba's cache is for one processor model, and an image is built and run on different machines.
export NUMBA_CPU_NAME=generic
# A container sees all its host's cores but may use only its share, on which more threads are slower.
export OMP_NUM_THREADS=1
