// Zero-phase FIR filters, designed as the defaults of MNE-Python's `filter` and `notch_filter`:
// sums of Hamming-windowed sincs, each as long as its transition band needs.
#pragma once

#include "linalg/types.h"

namespace qm {

// Symmetric kernels of odd length, applied one after the other.
struct Fir {
  std::vector<Vector> kernels;

  // How many samples on each side an output depends on.
  Index reach() const {
    Index samples = 0;
    for (const Vector& kernel : kernels) samples += kernel.size() / 2;
    return samples;
  }
  double gain_at_zero() const {
    double gain = 1;
    for (const Vector& kernel : kernels) gain *= kernel.sum();
    return gain;
  }
};

// In Hz, and 0 for none. The high-pass and low-pass give the edges of the pass band. What the
// sample rate does not allow is an InputError.
Fir design_filter(double sample_rate, double highpass, double lowpass, double notch);

}  // namespace qm
