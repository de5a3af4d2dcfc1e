#include "localize/refined/faint_source.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/time_courses.h"
#include "localize/refined/wave_packets.h"

namespace qm {
namespace {

constexpr Index kMostCourses = 63;
constexpr float kFreeCourseCost = 9;  // nats: compression's course was fitted to the noise too

// Fewer cycles are likelier, and every length is as likely however finely its packets tile time.
VectorF log_priors_of(const WavePackets& packets) {
  return (packets.hops().array() / 10).log() - 3 * (1 + packets.cycles().array()).log();
}

// The phase in which a packet has most energy, and that energy.
struct Phase {
  Eigen::Vector2f weights;
  float energy;
};

Phase best_phase(const MatrixF& coefficients, Index packet) {
  const auto pair = coefficients.middleCols<2>(2 * packet);
  const float cosines = pair.col(0).squaredNorm();
  const float sines = pair.col(1).squaredNorm();
  const float half = (cosines - sines) / 2;
  const float mixed = pair.col(0).dot(pair.col(1));
  const float radius = std::sqrt(half * half + mixed * mixed);
  return {half >= 0 ? Eigen::Vector2f(radius + half, mixed) : Eigen::Vector2f(mixed, radius - half),
          (cosines + sines) / 2 + radius};
}

}  // namespace

VectorF map_faint_source(Posterior& posterior, const Dipoles& others, const WhiteResponse& white,
                         const Vector& pattern_shares, const Vector& course) {
  const Vector damping = pattern_damping(pattern_shares);
  const auto damp = [&](const Matrix& samples) -> Matrix {
    return damping.cwiseSqrt().asDiagonal() * samples.topRows(damping.size());
  };
  const Scales scales = brief_scales(white.filter);
  const WavePackets packets(scales, white.response.cols());
  const MatrixF coefficients = packets.analyze(damp(posterior.unexplained(others, white.response)));
  const VectorF noise = packets.noise_energies(damp(posterior.weigh(white.noise)), damping.sum()) /
                        static_cast<float>(damping.sum());
  const VectorF log_priors = log_priors_of(packets);

  VectorF promise(packets.count());
  for (Index p = 0; p < promise.size(); ++p) {
    // The two waves of a packet have half a unit of energy each, and a lone window a whole one.
    const float share = packets.cycles()[p] == 0 ? 1 : 0.5F;
    promise[p] = best_phase(coefficients, p).energy / (2 * share * noise[p]) + log_priors[p];
  }
  const Indices chosen = top(promise, kMostCourses);

  Matrix courses(course.size(), std::ssize(chosen) + 1);
  for (Index c = 0; c < std::ssize(chosen); ++c) {
    VectorF weights = VectorF::Zero(2 * packets.count());
    weights.segment<2>(2 * chosen[c]) = best_phase(coefficients, chosen[c]).weights;
    courses.col(c) = packets.synthesize(weights).normalized() / std::sqrt(noise[chosen[c]]);
  }
  courses.rightCols<1>() = course;
  VectorF priors(courses.cols());
  priors << log_priors(chosen), -kFreeCourseCost;
  return posterior.scan_alternatives(others, times(white.response, courses), priors);
}

}  // namespace qm
