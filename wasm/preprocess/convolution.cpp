#include "preprocess/convolution.h"

#include <numbers>

namespace qm {
namespace {

Octet operator+(const Octet& a, const Octet& b) { return {a.re + b.re, a.im + b.im}; }
Octet operator-(const Octet& a, const Octet& b) { return {a.re - b.re, a.im - b.im}; }
Octet plus_i_times(const Octet& a, const Octet& b) { return {a.re - b.im, a.im + b.re}; }
Octet minus_i_times(const Octet& a, const Octet& b) { return {a.re + b.im, a.im - b.re}; }
Octet turned(const Octet& a, float re, float im) {
  return {a.re * re - a.im * im, a.im * re + a.re * im};
}
Octet turned_back(const Octet& a, float re, float im) {
  return {a.re * re + a.im * im, a.im * re - a.re * im};
}

// The transform of four points, and its inverse times four.
std::array<Octet, 4> four_point(const Octet& a, const Octet& b, const Octet& c, const Octet& d) {
  return {(a + c) + (b + d), minus_i_times(a - c, b - d), (a + c) - (b + d),
          plus_i_times(a - c, b - d)};
}
std::array<Octet, 4> four_point_back(const Octet& a, const Octet& b, const Octet& c,
                                     const Octet& d) {
  return {(a + c) + (b + d), plus_i_times(a - c, b - d), (a + c) - (b + d),
          minus_i_times(a - c, b - d)};
}

void two_point(Octet* x) {
  const Octet difference = x[0] - x[1];
  x[0] = x[0] + x[1];
  x[1] = difference;
}

// Up to this size, the four parts of a transform need no twiddles.
constexpr Index kSmallTransform = 16;

}  // namespace

Convolution::Convolution(const Fir& fir, Index size) : gains_(size, 1 / static_cast<float>(size)) {
  for (Index length = size; length >= 4; length /= 4) {
    for (Index j = 0; Twiddles& powers : twiddles_.emplace_back(length / 4)) {
      const double angle =
          -2 * std::numbers::pi * static_cast<double>(j++) / static_cast<double>(length);
      for (int power = 1; power <= 3; ++power) {
        powers[2 * power - 2] = static_cast<float>(std::cos(power * angle));
        powers[2 * power - 1] = static_cast<float>(std::sin(power * angle));
      }
    }
  }
  for (const Vector& kernel : fir.kernels) {
    std::vector<Octet> centred(size);
    for (Index i = 0; i < kernel.size(); ++i)
      centred[(size + i - kernel.size() / 2) % size].re[0] = static_cast<float>(kernel[i]);
    forward(centred.data(), size, 0);
    for (Index k = 0; k < size; ++k) gains_[k] *= centred[k].re[0];
  }
}

// Radix 4, by decimation in frequency. Depth first, so that each part stays in the nearest cache.
void Convolution::forward(Octet* signal, Index size, std::size_t level) const {
  if (size == 2) two_point(signal);
  if (size < 4) return;
  const Index quarter = size / 4;
  Octet* x = signal;
  for (const Twiddles& w : twiddles_[level]) {
    const auto [a, b, c, d] = four_point(x[0], x[quarter], x[2 * quarter], x[3 * quarter]);
    x[0] = a;
    x[quarter] = turned(b, w[0], w[1]);
    x[2 * quarter] = turned(c, w[2], w[3]);
    x[3 * quarter] = turned(d, w[4], w[5]);
    ++x;
  }
  for (x = signal; x != signal + size; x += quarter) {
    if (size > kSmallTransform) {
      forward(x, quarter, level + 1);
    } else if (quarter == 4) {
      std::memcpy(x, four_point(x[0], x[1], x[2], x[3]).data(), 4 * sizeof(Octet));
    } else if (quarter == 2) {
      two_point(x);
    }
  }
}

// The same steps, undone in the opposite order.
void Convolution::inverse(Octet* spectrum, Index size, std::size_t level) const {
  if (size == 2) two_point(spectrum);
  if (size < 4) return;
  const Index quarter = size / 4;
  for (Octet* x = spectrum; x != spectrum + size; x += quarter) {
    if (size > kSmallTransform) {
      inverse(x, quarter, level + 1);
    } else if (quarter == 4) {
      std::memcpy(x, four_point_back(x[0], x[1], x[2], x[3]).data(), 4 * sizeof(Octet));
    } else if (quarter == 2) {
      two_point(x);
    }
  }
  Octet* x = spectrum;
  for (const Twiddles& w : twiddles_[level]) {
    const auto [a, b, c, d] = four_point_back(x[0], turned_back(x[quarter], w[0], w[1]),
                                              turned_back(x[2 * quarter], w[2], w[3]),
                                              turned_back(x[3 * quarter], w[4], w[5]));
    x[0] = a;
    x[quarter] = b;
    x[2 * quarter] = c;
    x[3 * quarter] = d;
    ++x;
  }
}

void Convolution::apply(std::span<Octet> signal) const {
  forward(signal.data(), std::ssize(signal), 0);
  for (std::size_t k = 0; k < signal.size(); ++k) {
    signal[k].re *= gains_[k];
    signal[k].im *= gains_[k];
  }
  inverse(signal.data(), std::ssize(signal), 0);
}

}  // namespace qm
