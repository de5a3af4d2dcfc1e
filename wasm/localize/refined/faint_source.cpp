#include "localize/refined/faint_source.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/course_prior.h"
#include "localize/refined/time_courses.h"

namespace qm {
namespace {

constexpr Index kMostCourses = 95;
constexpr float kFreeCourseCost = 30;  // nats: compression's course was fitted to the noise too

}  // namespace

SecondLook look_for_faint_source(Posterior& posterior, const Dipoles& others,
                                 const WhiteResponse& white, const Vector& pattern_shares,
                                 const Vector& course, const Matrix& stronger) {
  const Vector damping = pattern_damping(pattern_shares);
  const auto damp = [&](const Matrix& samples) -> Matrix {
    return damping.cwiseSqrt().asDiagonal() * samples.topRows(damping.size());
  };
  const Scales scales = brief_scales(white.filter);
  const WavePackets packets(scales, white.response.cols());
  const MatrixF coefficients = packets.analyze(damp(posterior.unexplained(others, white.response)));
  const VectorF noise = packets.noise_energies(damp(posterior.weigh(white.noise)), damping.sum()) /
                        static_cast<float>(damping.sum());
  const VectorF log_priors = log_course_priors(packets, stronger);

  VectorF promise(packets.count());
  for (Index p = 0; p < promise.size(); ++p)
    promise[p] = packets.best_phase(coefficients, p).energy / (2 * noise[p]) + log_priors[p];
  const Indices chosen = top(promise, kMostCourses);

  Matrix courses(course.size(), std::ssize(chosen) + 1);
  for (Index c = 0; c < std::ssize(chosen); ++c) {
    VectorF weights = VectorF::Zero(2 * packets.count());
    weights.segment<2>(2 * chosen[c]) = packets.best_phase(coefficients, chosen[c]).weights;
    courses.col(c) = packets.synthesize(weights).normalized() / std::sqrt(noise[chosen[c]]);
  }
  courses.rightCols<1>() = course;
  VectorF priors(courses.cols());
  priors << log_priors(chosen), -kFreeCourseCost;
  const Matrix columns = times(white.response, courses);
  SecondLook look{posterior.scan_alternatives(others, columns, priors)};
  look.map.maxCoeff(&look.peak);
  look.course =
      times(courses, posterior.mix_alternatives(others, look.peak, columns, priors)).normalized();
  return look;
}

}  // namespace qm
