#include "anatomy/registration.h"

#include "head/coregistration.h"
#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kFewestCortexPoints = 300;
constexpr Index kMatchedPoints = 2500;
constexpr int kMostCortexSteps = 40;
constexpr double kSettled = 2e-5;  // m, that a step still moves the points
// A single hemisphere or a label would have to be stretched or moved further than this.
constexpr double kMostStretch = 1.3;
constexpr double kMostCortexShift = 0.025;  // m

Points thinned(const Points& points) {
  return points(Eigen::indexing::all,
                Eigen::seq(0, points.cols() - 1, points.cols() / kMatchedPoints + 1));
}

Vec3 spreads_of(const Points& points) {
  return (points.colwise() - points.rowwise().mean()).cwiseAbs2().rowwise().mean().cwiseSqrt();
}

// The least-squares affine map.
Transform affine_between(const Points& from, const Points& to) {
  Matrix terms = Matrix::Ones(4, from.cols());
  terms.topRows<3>() = from;
  Transform map = Transform::Identity();
  map.affine() = solve_symmetric(outer(terms, terms), outer(terms, to)).transpose();
  return map;
}

bool is_modest(const Transform& change, const Vec3& center) {
  const Vec3 squares = spectrum3(change.linear().transpose() * change.linear()).values;
  return squares[0] < kMostStretch * kMostStretch && squares[2] * kMostStretch * kMostStretch > 1 &&
         (change * center - center).norm() < kMostCortexShift;
}

Registration register_scalp(const TemplateHead& head, const MeasurementInfo& info) {
  try {
    const Coregistration fit = fit_template(head, info);
    if (fit.points > 0) return {fit.mri_to_head.inverse(), Matched::kHeadShape, fit.distance};
    if (info.fiducials.cols() == 3) return {fit.mri_to_head.inverse(), Matched::kFiducials, {}};
  } catch (const InputError&) {
    // A wrong head shape does not spoil the user's own forward solution.
    return {head.mri_to_head.inverse(), Matched::kNothing, {}};
  }
  return {head.mri_to_head.inverse(), Matched::kNothing, {}};
}

}  // namespace

std::optional<Registration> register_cortex(const Points& points, const Nearest& template_cortex,
                                            const Transform& start) {
  if (points.cols() < kFewestCortexPoints) return std::nullopt;
  const Points& cortex = template_cortex.points();
  const Points placed = moved(start, points);
  const Vec3 center = placed.rowwise().mean();
  Transform change = Transform::Identity();
  change.linear() = spreads_of(cortex).cwiseQuotient(spreads_of(placed)).asDiagonal();
  change.translation() = cortex.rowwise().mean() - change.linear() * center;
  if (!is_modest(change, center)) return std::nullopt;

  // The change is nearly rigid, so closest points can be sought on either side of it.
  const Nearest subject(placed);
  const Points ours = thinned(placed);
  const Points theirs = thinned(cortex);
  Points from(3, ours.cols() + theirs.cols());
  Points to(3, from.cols());
  for (int step = 0; step < kMostCortexSteps; ++step) {
    const Points before = moved(change, ours);
    from << ours, placed(Eigen::indexing::all, subject.to_each(moved(change.inverse(), theirs)));
    to << cortex(Eigen::indexing::all, template_cortex.to_each(before)), theirs;
    change = affine_between(from, to);
    if (!((moved(change, ours) - before).colwise().norm().mean() > kSettled)) break;
  }
  if (!is_modest(change, center)) return std::nullopt;
  return Registration{change * start, Matched::kCortex,
                      median((moved(change, from) - to).leftCols(ours.cols()).colwise().norm())};
}

Registration register_head(const Study& study, const TemplateHead& head,
                           const Nearest& template_cortex) {
  const SourceSpace& space = study.model.sources;
  if (space.subject == "fsaverage" && study.mri_to_head)
    return {study.mri_to_head->inverse(), Matched::kTemplate, {}};
  const Registration by_scalp = register_scalp(head, study.info);
  // Only points of a cortex have normals.
  Indices cortical = first_indices(space.count());
  std::erase_if(cortical, [&](Index i) { return space.normals.col(i).isZero(); });
  return register_cortex(space.positions(Eigen::indexing::all, cortical), template_cortex,
                         by_scalp.head_to_mni)
      .value_or(by_scalp);
}

}  // namespace qm
