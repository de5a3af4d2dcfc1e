#include "localize/refined/compression.h"

#include "linalg/dense.h"
#include "localize/refined/packets.h"

namespace qm {
namespace {

constexpr Index kNoiseDirections = 8;

struct Courses {
  Matrix shapes;  // cosines × courses, orthonormal
  Vector trust;   // the share of each that is not noise
};

// The pattern to start a course from. Noise can be as strong as a faint source in all patterns
// together, but seldom in one dipole's, so the packet that a dipole explains best is taken.
Vector seed_pattern(const Model& model, const Matrix& rest, const Vector& emphasis,
                    const std::vector<Packets::Best>& packets) {
  Matrix fields = Matrix::Zero(rest.rows(), 2 * std::ssize(packets));
  for (Index p = 0; p < std::ssize(packets); ++p) {
    const Svd phases = thin_svd(times(rest, packets[p].phases));
    fields.middleCols(2 * p, phases.values.size()) = phases.u * phases.values.asDiagonal();
  }
  if (packets.size() == 1) return fields.col(0).stableNormalized();
  fields = emphasis.cwiseSqrt().cwiseInverse().asDiagonal() *
           fields(Eigen::indexing::all, Eigen::seq(0, fields.cols() - 1, 2)).eval();
  const Blocks overlaps = project(model.gain.basis, Factor(fields));
  double most = -std::numeric_limits<double>::infinity();
  Vector field;
  for (Index p = 0; p < std::ssize(packets); ++p) {
    VectorF energies(overlaps.panels() * kLanes);
    for (Index panel = 0; panel < overlaps.panels(); ++panel)
      store(&energies[panel * kLanes], dot(overlaps.panel(panel)[p], overlaps.panel(panel)[p]));
    Index source = 0;
    const double score = energies.head(overlaps.count()).maxCoeff(&source) - packets[p].price;
    if (score <= most) continue;
    most = score;
    field = times(model.gain.basis.block(source).topRows(rest.rows()), overlaps.row(source, p));
  }
  // Divided and not multiplied by the emphasis, which makes it the dipole's matched filter.
  return field.cwiseQuotient(emphasis.cwiseSqrt()).stableNormalized();
}

// The leading components, one at a time, each made of few packets. A weak source would be lost
// among the principal components of all the samples; it is not among those few.
Courses leading_courses(const Model& model, const CosineResponse& response, Index most,
                        bool is_count_known, const RefinedOptions& options) {
  const Packets packets(model, response, options);
  const Vector& emphasis = response.emphasis;
  Matrix rest = emphasis.cwiseSqrt().asDiagonal() * response.white.topRows(emphasis.size());
  most = std::min({most, rest.rows(), rest.cols()});
  Courses courses{Matrix(rest.cols(), most), Vector(most)};
  double level = emphasis.sum();  // the noise's energy in one direction of time
  Index found = 0;
  for (; found < most; ++found) {
    const std::vector<Packets::Best> best =
        packets.best_for(rest, options.speed_price, options.contenders, options.contender_margin);
    const double prominence = std::max(1.0, (best[0].energy - 2 * level) / (2 * emphasis.norm()));
    const double trust = 1 - std::pow(options.chance_prominence / prominence, 2);
    if (found > 0 && trust <= 0 && !is_count_known) break;

    Vector pattern = seed_pattern(model, rest, emphasis, best);
    if (pattern.isZero(0)) break;
    Vector course;
    // A second pass, with the pattern that the data show, serves a clear course. It would let a
    // faint one drift back to the noise.
    for (int pass = best.size() < static_cast<std::size_t>(options.contenders) ? 0 : 1; pass < 2;
         ++pass) {
      course = packets.denoised(inner(rest, pattern),
                                options.packet_price * emphasis.dot(pattern.cwiseAbs2()));
      pattern = times(rest, course).stableNormalized();
    }
    rest = without(pattern, rest);
    level -= emphasis.dot(pattern.cwiseAbs2());
    courses.shapes.col(found) =
        without(courses.shapes.leftCols(found), without(response.ends, course)).stableNormalized();
    courses.trust[found] = std::max(options.least_trust, trust);
  }
  return {courses.shapes.leftCols(found), courses.trust.head(found)};
}

// Samples of the noise that has the courses' spectrum, scaled so that N Nᵀ is its covariance.
Matrix noise_like(const Courses& courses, const CosineResponse& response) {
  const Matrix& shapes = courses.shapes;
  Matrix rest = response.white - outer(times(response.white, shapes), shapes);
  if (!response.is_background.isOnes()) {
    const Matrix in_time = inner_float(response.cosines.transpose(), rest.transpose());
    rest = inner_float(response.is_background.asDiagonal() * in_time, response.cosines);
  }
  const Vector power = smoothed(shapes.cwiseAbs2() * courses.trust, 3);
  const double kept =
      power.sum() * response.is_background.mean() - power.dot(shapes.rowwise().squaredNorm());
  return rest * (power / std::max(kept, 0.1 * power.sum())).cwiseSqrt().asDiagonal();
}

ColumnNoise noise_of(const Matrix& samples, const Matrix& eye_fields, double least_variance,
                     const RefinedOptions& options) {
  ColumnNoise noise{
      (smoothed(samples.rowwise().squaredNorm(), 4).array() + least_variance).rsqrt()};
  const Matrix eyes = thin_svd(noise.weights.asDiagonal() * eye_fields).u;
  const Matrix levelled = without(eyes, noise.weights.asDiagonal() * samples).transpose();
  const auto [variances, directions] = spectrum(inner_float(levelled, levelled));
  const Index count = std::min(kNoiseDirections, samples.rows() / 3);
  const Eigen::ArrayXd excess = (variances.head(count).array() - options.chance_variance).max(0);
  noise.directions.resize(samples.rows(), count + eyes.cols());
  noise.directions << directions.leftCols(count), eyes;
  noise.damping = Vector::Constant(count + eyes.cols(), 1 - options.eye_trust);
  noise.damping.head(count) = 1 - (1 + excess).rsqrt();
  return noise;
}

Matrix damped(const ColumnNoise& noise, const Matrix& columns) {
  return columns -
         times(noise.directions, noise.damping.asDiagonal() * inner(noise.directions, columns));
}

}  // namespace

Matrix ColumnNoise::whiten(const Matrix& columns) const {
  return damped(*this, weights.asDiagonal() * columns.topRows(weights.size()));
}
Matrix ColumnNoise::whiten_transposed(const Matrix& columns) const {
  return weights.asDiagonal() * damped(*this, columns);
}

Compressed compress(const Problem& problem, Index courses, bool is_count_known,
                    const RefinedOptions& options) {
  const CosineResponse response = to_cosines(problem, is_count_known ? courses + 1 : 3, options);
  const Courses leading =
      leading_courses(*problem.model, response, courses, is_count_known, options);
  Compressed made{times(response.samples,
                        times(response.cosines, response.scales.asDiagonal() * leading.shapes))};
  made.noise = noise_of(noise_like(leading, response), response.eyes,
                        1e-9 * made.columns.squaredNorm(), options);
  made.duration = response.window_to - response.window_from;
  made.slowness = inner(leading.shapes.cwiseAbs2(),
                        (1 + (response.hertz.array() / options.drift_speed).square()).inverse());
  // A strong course is known no better than the head model, however little the noise. And what it
  // has in the last patterns, which no source reaches, is noise too: a drift, say.
  const double error = std::max(
      1e-3, options.model_error ? std::hypot(options.field_error, options.extent_error) : 0);
  for (Index j = 0; j < made.columns.cols(); ++j) {
    const Vector squares = made.noise.whiten(made.columns.col(j)).cwiseAbs2();
    const Index last = squares.size() - options.reached_patterns;
    const double variance =
        std::max(1 + error * error * squares.sum(), last > 0 ? squares.tail(last).mean() : 0);
    made.columns.col(j) *= std::sqrt(leading.trust[j] / variance);
  }
  return made;
}

}  // namespace qm
