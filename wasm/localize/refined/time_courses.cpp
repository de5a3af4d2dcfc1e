#include "localize/refined/time_courses.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/wave_packets.h"

namespace qm {
namespace {

constexpr double kHalfDamped = 0.01;  // a pattern with this share of a typical field counts half
constexpr Index kMostPackets = 400;
constexpr int kPowerIterations = 8;
// In standard deviations of a packet's energy in noise: where its gain is halved, and what the best
// of several thousand packets reaches by chance.
constexpr double kMaskBar = 3;
constexpr double kChanceBar = 4.5;

struct Mask {
  Indices packets;
  VectorF gains;  // at most 1
};

// Wiener's gain for each packet, times the odds that it holds more than noise. `ratios` are the
// packets' energies over the noise's, which has the given relative standard deviation.
Mask mask_of(const VectorF& ratios, double scatter) {
  Mask mask{top(ratios, kMostPackets)};
  const Eigen::ArrayXd excess = (ratios(mask.packets).cast<double>().array() - 1).max(1e-6);
  const Eigen::ArrayXd gains =
      excess / (1 + excess) / (1 + (2 * (kMaskBar - excess / scatter)).exp());
  mask.gains = (gains / gains.maxCoeff()).cast<float>();
  mask.packets.resize((mask.gains.array() > 0.02F).count());
  return mask;
}

// The pattern with the most energy under the mask.
VectorF leading_pattern(const MatrixF& coefficients, const Mask& mask) {
  Matrix masked(coefficients.rows(), 2 * std::ssize(mask.packets));
  for (Index m = 0; m < std::ssize(mask.packets); ++m) {
    masked.middleCols<2>(2 * m) =
        (std::sqrt(mask.gains[m]) * coefficients.middleCols<2>(2 * mask.packets[m])).cast<double>();
  }
  Index strongest = 0;
  masked.colwise().squaredNorm().maxCoeff(&strongest);
  Vector pattern = masked.col(strongest).normalized();
  for (int step = 0; step < kPowerIterations; ++step)
    pattern = times(masked, inner(masked, pattern)).normalized();
  return pattern.cast<float>();
}

}  // namespace

Vector pattern_damping(const Vector& pattern_shares) {
  const Eigen::ArrayXd shares = pattern_shares.head(std::min(kSearchedRows, pattern_shares.size()));
  return shares / (shares + kHalfDamped);
}

Courses leading_courses(const WhiteResponse& white, const Vector& pattern_shares, Index count,
                        double least_trust) {
  const Vector damping = pattern_damping(pattern_shares);
  const Index rows = damping.size();
  const Matrix damped = damping.cwiseSqrt().asDiagonal() * white.response.topRows(rows);
  const double scatter = damping.norm() / damping.sum();

  const WavePackets packets(broadband_scales(), damped.cols());
  MatrixF coefficients = packets.analyze(damped);
  const VectorF levels = packets.noise_energies(
      damping.cwiseSqrt().asDiagonal() * white.noise.topRows(rows), damping.sum());

  count = std::min({count, rows, damped.cols()});
  Courses courses{Matrix(damped.cols(), count), Vector(count)};
  for (Index j = 0; j < count; ++j) {
    const VectorF energies =
        coefficients.reshaped(2 * coefficients.rows(), packets.count()).colwise().squaredNorm();
    const VectorF ratios = energies.cwiseQuotient(levels);
    // Judged before a pattern is fitted, which would flatter noise.
    const double prominence = std::max((ratios.maxCoeff() - 1) / scatter, 1.0);
    courses.trust[j] = std::max(least_trust, 1 - std::pow(kChanceBar / prominence, 2));
    if (courses.trust[j] == 0) return {courses.samples.leftCols(j), courses.trust.head(j)};

    const Mask mask = mask_of(ratios, scatter);
    const VectorF pattern = leading_pattern(coefficients, mask);
    const VectorF along = coefficients.transpose().lazyProduct(pattern);
    coefficients -= pattern.lazyProduct(along.transpose());

    VectorF weights = VectorF::Zero(along.size());
    for (Index m = 0; m < std::ssize(mask.packets); ++m) {
      weights.segment<2>(2 * mask.packets[m]) =
          mask.gains[m] * along.segment<2>(2 * mask.packets[m]);
    }
    Vector course = packets.synthesize(weights);
    course -= times(courses.samples.leftCols(j), inner(courses.samples.leftCols(j), course));
    courses.samples.col(j) = course.normalized();
  }
  return courses;
}

}  // namespace qm
