#include "simulate/true_head.h"

#include <numbers>

#include "head/eeg_gain.h"
#include "linalg/dense.h"
#include "support/error.h"
#include "support/random.h"

namespace qm {
namespace {

constexpr double kOffGrid = 0.001;    // m, σ on each axis
constexpr double kOffNormal = 0.2;    // σ on each component
constexpr double kHeadShift = 0.002;  // m
constexpr double kHeadTurn = std::numbers::pi / 180;
constexpr double kShellMargin = 0.006;  // m
constexpr Index kMostNodesToSolve = 2562;
// Over the model's: the ratio of 0.01 to 0.006 S/m, which are both in common use.
constexpr double kTrueSkullConductivity = 1.67;

}  // namespace

Transform turn_head(const SourceSpace& space, const Vec3& axis, double angle) {
  const Vec3 center = space.positions.rowwise().mean();
  return Eigen::Translation3d(center) * Eigen::AngleAxisd(angle, axis) *
         Eigen::Translation3d(-center);
}

ModelError::ModelError(const SourceSpace& space, Index sources, std::uint32_t seed)
    : space_(&space), shifts_(3, sources), tilts_(3, sources) {
  Random random(seed, Stream::kMismatch);
  const Vec3 shift = kHeadShift * random.direction();
  movement_ = Eigen::Translation3d(shift) * turn_head(space, random.direction(), kHeadTurn);
  for (Index s = 0; s < sources; ++s) {
    shifts_.col(s) = kOffGrid * random.normals(3, 1);
    tilts_.col(s) = kOffNormal * random.normals(3, 1);
  }
}

TrueDipole ModelError::displaced(Index index, Index source) const {
  return {index, space_->positions.col(index) + shifts_.col(source),
          (space_->normals.col(index) + tilts_.col(source)).normalized()};
}

Vector model_field(const Model& model, Index source, const Vec3& orientation) {
  return inner(model.whitener.to_sensors, times(model.gain.block(source), orientation));
}

const Conductor& TrueHead::other_conductor() {
  if (other_conductor_) return *other_conductor_;
  if (other_ == nullptr)
    return other_conductor_.emplace(
        solve_conductor(wrap(study_->model.sources.positions, kShellMargin)));
  if (other_->solution.size() == 0 && other_->surfaces.back().vertices.cols() > kMostNodesToSolve) {
    throw InputError("The BEM's inner skull has over ", kMostNodesToSolve,
                     " vertices. Give a coarser one, or its solution.");
  }
  const Transform to_head = other_->in_head_frame
                                ? Transform::Identity()
                                : study_->mri_to_head.value_or(Transform::Identity());
  return other_conductor_.emplace(make_conductor(*other_, to_head));
}

Matrix TrueHead::fields(const std::vector<TrueDipole>& dipoles, const Transform& movement,
                        bool mismatch) {
  const Model& model = study_->model;
  const Index count = std::ssize(dipoles);
  Points positions(3, count);
  for (Index d = 0; d < count; ++d) positions.col(d) = dipoles[d].position;
  Matrix fields(std::ssize(model.channels), count);
  const auto fill = [&](const Indices& rows, const Blocks& gain) {
    for (Index d = 0; d < count; ++d)
      fields(rows, d) = times(gain.block(d), dipoles[d].orientation);
  };

  const Indices meg = channels_where(model.channels, std::mem_fn(&Channel::is_meg));
  if (!meg.empty()) {
    const Conductor& conductor =
        study_->conductor && !mismatch ? *study_->conductor : other_conductor();
    fill(meg,
         meg_gain(picked(model.channels, meg), study_->info,
                  movement.inverse() * study_->device_to_head, *shapes_, conductor, positions, {}));
  }
  const Indices eeg = channels_where(model.channels, std::mem_fn(&Channel::is_eeg));
  if (study_->eeg_sphere) {
    Points electrodes(3, std::ssize(eeg));
    for (Index e = 0; e < electrodes.cols(); ++e)
      electrodes.col(e) = model.channels[eeg[e]].position;
    fill(eeg, eeg_gain(moved(movement.inverse(), electrodes), *study_->eeg_sphere, positions, {},
                       mismatch ? kTrueSkullConductivity : 1));
  } else if (!eeg.empty()) {
    for (Index d = 0; d < count; ++d)
      fields(eeg, d) = model_field(model, dipoles[d].index, dipoles[d].orientation)(eeg);
  }
  return model.whitener.unwhiten(model.whitener.whiten(fields));
}

}  // namespace qm
