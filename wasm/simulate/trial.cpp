#include "simulate/trial.h"

#include "linalg/dense.h"
#include "simulate/places.h"
#include "simulate/signals.h"
#include "support/error.h"

namespace qm {
namespace {

// Fitted so that the QUBO's mean error over the six noise levels is the paper's; see
// docs/reproduction.md. The second is for the sample subject, and serves any head of the user's.
constexpr double kBuiltInNoiseScale = 0.48;
constexpr double kSubjectNoiseScale = 0.71;

constexpr double kSeparation = 0.03;  // m

Vec3 orientation_of(const PlacedSource& source, const Model& model) {
  if (!source.tilt) return model.sources.normals.col(source.index);
  const Points& positions = model.sources.positions;
  Vec3 radial = model.gain.axes[source.index].col(2);
  if (radial.dot(positions.col(source.index) - positions.rowwise().mean()) < 0) radial *= -1;
  const Vec3 across = radial.cross(Vec3(0, 1e-3, 1)).normalized();
  const Vec3 tangent =
      std::cos(source.turn) * across.cross(radial) + std::sin(source.turn) * across;
  return std::cos(*source.tilt) * tangent + std::sin(*source.tilt) * radial;
}

}  // namespace

Simulator::Simulator(const Study& study, TrueHead head)
    : study_(&study), head_(std::move(head)), eligible_(eligible_sources(study.model)) {}

double Simulator::calibrated_noise_scale() const {
  return study_->built_in ? kBuiltInNoiseScale : kSubjectNoiseScale;
}

std::vector<PlacedSource> Simulator::draw_sources(const TrialOptions& options) const {
  Random places(options.seed, Stream::kPlaces);
  Random timing(options.seed, Stream::kWaveforms);
  std::vector<PlacedSource> sources;
  for (const Index place : draw_places(study_->model.sources.positions, eligible_, options.sources,
                                       {kSeparation}, places))
    sources.push_back(draw_timing(place, options.waveform, timing));
  return sources;
}

// The fields from geometry instead of the model's gain. Mismatch also displaces the sources.
Matrix Simulator::moved_fields(const TrialOptions& options, std::vector<TrueSource>& sources) {
  const Model& model = study_->model;
  if (model.whitener.eeg_rank > 0) {
    throw InputError(
        "Head movement and mismatch are simulated for MEG alone. Choose the MEG channels.");
  }
  Transform movement = Eigen::Translation3d(options.head_shift, 0, 0) *
                       turn_head(model.sources, Vec3::UnitZ(), options.head_turn);
  const ModelError error(model.sources, std::ssize(sources), options.seed);
  if (options.mismatch) movement = movement * error.movement();
  std::vector<TrueDipole> dipoles;
  for (Index s = 0; s < std::ssize(sources); ++s) {
    const Vec3 asked = sources[s].dipole.orientation;
    if (options.mismatch) sources[s].dipole = error.displaced(sources[s].dipole.index, s);
    if (options.placed && (*options.placed)[s].tilt) sources[s].dipole.orientation = asked;
    dipoles.push_back(sources[s].dipole);
  }
  return head_.fields(dipoles, movement, options.mismatch);
}

Trial Simulator::simulate(const TrialOptions& options) {
  const Model& model = study_->model;
  const std::vector<PlacedSource> placed = options.placed ? *options.placed : draw_sources(options);
  const Matrix courses = time_courses(placed, options);
  Trial trial{.topographies = Matrix(std::ssize(model.channels), courses.cols())};
  for (Index s = 0; s < courses.cols(); ++s) {
    const Index i = placed[s].index;
    model.sources.check(i);
    const TrueDipole dipole{i, model.sources.positions.col(i), orientation_of(placed[s], model)};
    trial.sources.push_back({dipole, placed[s].amplitude, placed[s].latency, courses.col(s)});
    trial.topographies.col(s) = model_field(model, i, dipole.orientation);
  }
  const bool is_moved = options.mismatch || options.head_shift != 0 || options.head_turn != 0;
  if (is_moved && !placed.empty()) trial.topographies = moved_fields(options, trial.sources);

  const double scale = options.noise_scale.value_or(calibrated_noise_scale());
  Random random(options.seed, Stream::kNoise);
  const Matrix noise =
      inner_float(model.whitener.noise_root, coloured_noise(trial.topographies.rows(), random));
  trial.response = {text("Trial ", options.seed), options.averages, kTrialStart, kTrialRate,
                    outer(trial.topographies, courses) +
                        noise * (scale / std::sqrt(static_cast<double>(options.averages)))};
  trial.noise_scale = scale;
  return trial;
}

}  // namespace qm
