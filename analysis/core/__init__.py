"""What every method builds on: arrays, kernels, threads, errors and tables."""
