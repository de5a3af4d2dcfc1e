#include "preprocess/fir.h"

#include <numbers>

#include "support/error.h"

namespace qm {
namespace {

constexpr double kHammingWidth = 3.3;      // a kernel's duration, times its transition band
constexpr double kTransitionShare = 0.25;  // of the edge's frequency
constexpr double kLeastTransition = 2;     // Hz, where there is room
constexpr double kNotchShare = 1.0 / 200;  // the stop band, over its frequency
constexpr double kNotchTransition = 0.5;   // Hz, on each side
constexpr double kMostTaps = 1e6;          // 0.01 Hz at 3 kHz

// A low-pass whose gain falls from one at `pass` to zero at `stop`.
Vector windowed_sinc(double sample_rate, double pass, double stop) {
  const double taps = std::nearbyint(kHammingWidth * sample_rate / (stop - pass));
  if (taps > kMostTaps) {
    throw InputError("A filter with an edge at ", pass > 0 ? pass : stop, " Hz would be ",
                     taps / sample_rate,
                     " s long, which is over a million samples. Move the edge "
                     "away from 0 Hz and from half the sample rate, or give 0 for no filter.");
  }
  const Index half = static_cast<Index>(taps) / 2;
  const double cutoff = std::numbers::pi * (pass + stop) / sample_rate;  // radians a sample
  Vector kernel = Vector::Constant(2 * half + 1, cutoff);
  for (Index i = 1; i <= half; ++i) {
    const auto lag = static_cast<double>(i);
    const double window =
        0.54 + 0.46 * std::cos(std::numbers::pi * lag / static_cast<double>(half));
    kernel[half - i] = kernel[half + i] = window * std::sin(cutoff * lag) / lag;
  }
  return kernel / kernel.sum();
}

Vector centred_sum(Vector a, Vector b) {
  if (a.size() < b.size()) a.swap(b);
  a.segment((a.size() - b.size()) / 2, b.size()) += b;
  return a;
}

double transition_at(double edge, double room) {
  return std::min(std::max(kTransitionShare * edge, kLeastTransition), room);
}

Vector band_pass(double rate, double highpass, double lowpass) {
  Vector kernel = Vector::Ones(1);
  if (lowpass > 0)
    kernel = windowed_sinc(rate, lowpass, lowpass + transition_at(lowpass, rate / 2 - lowpass));
  if (highpass == 0) return kernel;
  return centred_sum(kernel,
                     -windowed_sinc(rate, highpass - transition_at(highpass, highpass), highpass));
}

Vector band_stop(double rate, double notch) {
  const double low = notch * (1 - kNotchShare / 2);
  const double high = notch * (1 + kNotchShare / 2);
  if (low <= kNotchTransition || high + kNotchTransition >= rate / 2) {
    throw InputError("A notch at ", notch,
                     " Hz does not fit between 0 Hz and half the sample "
                     "rate, ",
                     rate / 2, " Hz. Give the frequency of the mains, or no notch.");
  }
  return centred_sum(Vector::Ones(1),
                     centred_sum(windowed_sinc(rate, low - kNotchTransition, low),
                                 -windowed_sinc(rate, high, high + kNotchTransition)));
}

}  // namespace

Fir design_filter(double sample_rate, double highpass, double lowpass, double notch) {
  for (const auto& [name, frequency] :
       {std::pair{"high-pass", highpass}, {"low-pass", lowpass}, {"notch", notch}}) {
    if (frequency >= 0 && frequency < sample_rate / 2) continue;
    throw InputError("A ", name, " at ", frequency, " Hz is not possible with ", sample_rate,
                     " samples a second. Give a frequency under ", sample_rate / 2,
                     " Hz, or 0 for none.");
  }
  if (lowpass > 0 && highpass >= lowpass) {
    throw InputError(
        "A high-pass at ", highpass, " Hz and a low-pass at ", lowpass,
        " Hz leave nothing. Put the high-pass under the low-pass, or give 0 for none.");
  }
  Fir fir;
  if (highpass > 0 || lowpass > 0) fir.kernels.push_back(band_pass(sample_rate, highpass, lowpass));
  if (notch > 0) fir.kernels.push_back(band_stop(sample_rate, notch));
  return fir;
}

}  // namespace qm
