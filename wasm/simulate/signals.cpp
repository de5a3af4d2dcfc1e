#include "simulate/signals.h"

#include <array>
#include <numbers>

namespace qm {
namespace {

constexpr std::array<double, 5> kNoisePoles{-1.7519, 1.557, -1.3677, 0.852, -0.2532};
constexpr double kBurstFrequency = 30;
constexpr double kBurstWidth = 0.05;

Vector gaussian(const Vector& times, double center, double width) {
  return (-0.5 * ((times.array() - center) / width).square()).exp();
}

void filter(Matrix& samples) {
  for (Index t = 1; t < samples.cols(); ++t) {
    for (Index lag = 1; lag <= std::min(t, std::ssize(kNoisePoles)); ++lag) {
      samples.col(t) -= kNoisePoles[lag - 1] * samples.col(t - lag);
    }
  }
}

// A course of the same energy whose cosine with `first` is `correlation`. Its free part is what is
// its own in it, or its slope where it is nearly `first` already.
Vector correlated(const Vector& course, const Vector& first, double correlation) {
  const Vector along = first.normalized();
  Vector own = course - along * along.dot(course);
  if (own.norm() < 0.1 * course.norm()) {
    own.setZero();
    own.segment(1, kTrialSamples - 2) =
        course.tail(kTrialSamples - 2) - course.head(kTrialSamples - 2);
    own -= along * along.dot(own);
  }
  return course.norm() *
         (correlation * along + std::sqrt(1 - correlation * correlation) * own.stableNormalized());
}

}  // namespace

PlacedSource draw_timing(Index index, Waveform waveform, Random& random) {
  PlacedSource source{index};
  if (waveform == Waveform::kBurst) {
    source.latency += 0.05 * random.normal();
  } else {
    source.amplitude *= random.uniform(0.5, 1.5);
    source.latency = random.uniform(0.07, 0.23);
  }
  return source;
}

Matrix time_courses(const std::vector<PlacedSource>& sources, const TrialOptions& options) {
  const Vector times =
      Vector::LinSpaced(kTrialSamples, 0, kTrialSamples - 1).array() / kTrialRate + kTrialStart;
  Matrix courses(kTrialSamples, std::ssize(sources));
  for (Index s = 0; s < courses.cols(); ++s) {
    const double latency = sources[s].latency;
    if (options.waveform == Waveform::kBurst) {
      courses.col(s) = gaussian(times, latency, kBurstWidth).array() *
                       (2 * std::numbers::pi * kBurstFrequency * times.array()).sin();
    } else {
      // Later components are broader: 17 ms at a latency of 70 ms, and 33 ms at 230 ms.
      courses.col(s) = gaussian(times, latency, 0.01 + 0.1 * std::abs(latency));
    }
    if (options.correlation && s > 0)
      courses.col(s) = correlated(courses.col(s), courses.col(0), *options.correlation);
  }
  for (Index s = 0; s < courses.cols(); ++s) courses.col(s) *= sources[s].amplitude;
  return courses;
}

Matrix coloured_noise(Index rows, Random& random) {
  Matrix noise = random.normals(rows, kTrialSamples);
  filter(noise);
  return noise;
}

double coloured_noise_variance() {
  Matrix impulse = Matrix::Identity(1, kTrialSamples);
  filter(impulse);
  return impulse.squaredNorm();
}

}  // namespace qm
