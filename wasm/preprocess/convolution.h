// Circular convolution by FFT, of eight channels at once.
#pragma once

#include <array>
#include <span>

#include "linalg/simd.h"
#include "preprocess/fir.h"

namespace qm {

// One sample of eight channels. A real kernel does not mix the real and the imaginary part of a
// signal, so each holds four channels. They do share their rounding: bring them to one size first.
struct Octet {
  Lanes re, im;
};
inline constexpr Index kOctet = 2 * kLanes;

class Convolution {
 public:
  // `size` is a power of two, and over twice the filter's reach.
  Convolution(const Fir& fir, Index size);

  // In place, without delay. The samples within the filter's reach of either end wrap around.
  void apply(std::span<Octet> signal) const;

 private:
  using Twiddles = std::array<float, 6>;  // w, w² and w³, each as its real and imaginary part

  // The spectrum is left in digit-reversed order, which the inverse takes: no pass sorts it.
  void forward(Octet* signal, Index size, std::size_t level) const;
  void inverse(Octet* spectrum, Index size, std::size_t level) const;

  std::vector<std::vector<Twiddles>> twiddles_;  // for the whole, a quarter, a sixteenth, …
  std::vector<float> gains_;                     // real, since the kernels are symmetric
};

}  // namespace qm
