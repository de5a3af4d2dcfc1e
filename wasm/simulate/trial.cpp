#include "simulate/trial.h"

#include <numbers>

#include "linalg/dense.h"
#include "linalg/order.h"
#include "simulate/signals.h"
#include "support/error.h"

namespace qm {
namespace {

// Fitted so that the QUBO's mean error over the six noise levels is the paper's; see
// docs/reproduction.md. The second is for the sample subject, and serves any head of the user's.
constexpr double kBuiltInNoiseScale = 0.48;
constexpr double kSubjectNoiseScale = 0.71;

constexpr double kSeparation = 0.03;  // m
constexpr double kOffGrid = 0.001;    // m, σ on each axis
constexpr double kOffNormal = 0.2;    // σ on each component
constexpr double kHeadShift = 0.002;  // m
constexpr double kHeadTurn = std::numbers::pi / 180;
constexpr double kShellMargin = 0.006;  // m
constexpr Index kMostNodesToSolve = 2562;

// Sources that the sensors see well enough (45th percentile) and that are not central (25th).
Indices eligible_sources(const Model& model) {
  const SourceSpace& space = model.sources;
  Vector visibility(space.count());
  for (Index i = 0; i < space.count(); ++i)
    visibility[i] = (model.gain.core(i) * space.normals.col(i)).norm();
  Vec3 center;
  for (Index axis = 0; axis < 3; ++axis) center[axis] = median(space.positions.row(axis));
  const Vector radii = (space.positions.colwise() - center).colwise().norm();
  const double least_visibility = quantile(visibility, 0.45);
  const double least_radius = quantile(radii, 0.25);
  Indices eligible = first_indices(space.count());
  std::erase_if(eligible, [&](Index i) {
    return visibility[i] < least_visibility || radii[i] < least_radius;
  });
  return eligible;
}

Transform turn_about(const Vec3& center, const Vec3& axis, double angle) {
  return Eigen::Translation3d(center) * Eigen::AngleAxisd(angle, axis) *
         Eigen::Translation3d(-center);
}

}  // namespace

Simulator::Simulator(const Study& study, const CoilShapes& shapes, const Boundaries* other)
    : study_(&study), shapes_(&shapes), other_(other) {
  if (!study.model.sources.has_normals()) {
    throw InputError(
        "Simulated sources point along the cortical normal, and this source space has none. "
        "Give a forward solution on a surface.");
  }
  eligible_ = eligible_sources(study.model);
}

double Simulator::calibrated_noise_scale() const {
  return study_->built_in ? kBuiltInNoiseScale : kSubjectNoiseScale;
}

Vector Simulator::field_of(Index source, const Vec3& orientation) const {
  const Model& model = study_->model;
  return inner(model.whitener.to_sensors, times(model.gain.block(source), orientation));
}

std::vector<PlacedSource> Simulator::draw_sources(const TrialOptions& options) {
  const Points& positions = study_->model.sources.positions;
  Random places(options.seed, Stream::kPlaces);
  Random timing(options.seed, Stream::kWaveforms);
  std::vector<PlacedSource> sources;
  for (Indices free = eligible_; std::ssize(sources) < options.sources;) {
    if (free.empty()) {
      throw InputError("There is no room for ", options.sources,
                       " sources 30 mm apart. Simulate fewer sources.");
    }
    const Index chosen = free[places.below(std::ssize(free))];
    sources.push_back(draw_timing(chosen, options.waveform, timing));
    std::erase_if(free, [&](Index i) {
      return (positions.col(i) - positions.col(chosen)).norm() < kSeparation;
    });
  }
  return sources;
}

const Conductor& Simulator::other_conductor() {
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

// The fields from geometry instead of the model's gain. Mismatch also displaces the sources.
Matrix Simulator::moved_fields(const TrialOptions& options, std::vector<TrueSource>& sources) {
  const Model& model = study_->model;
  if (model.whitener.eeg_rank > 0) {
    throw InputError(
        "Head movement and mismatch are simulated for MEG alone. Choose the MEG channels.");
  }
  const Vec3 center = model.sources.positions.rowwise().mean();
  Transform movement = Eigen::Translation3d(options.head_shift, 0, 0) *
                       turn_about(center, Vec3::UnitZ(), options.head_turn);
  if (options.mismatch) {
    Random random(options.seed, Stream::kMismatch);
    const Vec3 shift = kHeadShift * random.direction();
    movement =
        movement * Eigen::Translation3d(shift) * turn_about(center, random.direction(), kHeadTurn);
    for (TrueSource& source : sources) {
      source.position += kOffGrid * random.normals(3, 1);
      source.orientation = (source.orientation + kOffNormal * random.normals(3, 1)).normalized();
    }
  }

  Points positions(3, std::ssize(sources));
  for (Index s = 0; s < positions.cols(); ++s) positions.col(s) = sources[s].position;
  const Conductor& conductor =
      study_->conductor && !options.mismatch ? *study_->conductor : other_conductor();
  const Blocks gain =
      meg_gain(model.channels, study_->info, movement.inverse() * study_->device_to_head, *shapes_,
               conductor, positions, {});
  Matrix fields(gain.rows(), positions.cols());
  for (Index s = 0; s < fields.cols(); ++s)
    fields.col(s) = times(gain.block(s), sources[s].orientation);
  return model.whitener.unwhiten(model.whitener.whiten(fields));
}

Trial Simulator::simulate(const TrialOptions& options) {
  const Model& model = study_->model;
  const std::vector<PlacedSource> placed = options.placed ? *options.placed : draw_sources(options);
  const Matrix courses = time_courses(placed, options);
  Trial trial{.topographies = Matrix(std::ssize(model.channels), courses.cols())};
  for (Index s = 0; s < courses.cols(); ++s) {
    const Index i = placed[s].index;
    model.sources.check(i);
    trial.sources.push_back(
        {placed[s], model.sources.positions.col(i), model.sources.normals.col(i), courses.col(s)});
    trial.topographies.col(s) = field_of(i, model.sources.normals.col(i));
  }
  const bool is_moved = options.mismatch || options.head_shift != 0 || options.head_turn != 0;
  if (is_moved && !placed.empty()) trial.topographies = moved_fields(options, trial.sources);

  const double scale = options.noise_scale.value_or(calibrated_noise_scale());
  Random random(options.seed, Stream::kNoise);
  const Matrix noise = transposed_product(model.whitener.noise_root,
                                          coloured_noise(trial.topographies.rows(), random));
  trial.response = {text("Trial ", options.seed), options.averages, kTrialStart, kTrialRate,
                    outer(trial.topographies, courses) +
                        noise * (scale / std::sqrt(static_cast<double>(options.averages)))};
  trial.noise_scale = scale;
  return trial;
}

}  // namespace qm
