"""The parts of the benchmark, and its PyTorch baseline."""
