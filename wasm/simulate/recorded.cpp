#include "simulate/recorded.h"

#include "linalg/dense.h"
#include "simulate/places.h"

namespace qm {
namespace {

constexpr double kRecordedLowpass = 30;  // Hz
constexpr Eligibility kDeepSources{
    .least_visibility = 0.1, .most_visibility = 0.45, .least_radius = 0};
constexpr Spacing kApart{0.025};
constexpr Spacing kClose{0.012, 0.025};
constexpr double kPatchRadius = 0.01;  // m
// The EEG's background is larger beside a source's field than the MEG's is.
constexpr double kEegStrength = 3;

// Times are in seconds.
constexpr double kEarliestOnset = 0.02;
constexpr double kLatestPeak = 0.32;
// Peak-locked sources all peak near one time, so that a window holds them. It is late enough for
// the slowest of them to start after the baseline.
constexpr double kLockedLatency = 0.2;
constexpr double kLockedSpread = 0.02;
// A second phase draws a peak forward a little, and a stronger one must not pass for it.
constexpr double kLockedSearch = 0.025;
constexpr double kLockedHalfWindow = 0.05;

// A·m, for MEG.
double draw_amplitude(TrialKind kind, Index source, Random& random) {
  const double share = random.uniform();
  if (kind == TrialKind::kUnequal) return source == 0 ? 80e-9 : 20e-9;
  return kind == TrialKind::kDeep ? std::lerp(40e-9, 100e-9, share)
                                  : std::lerp(20e-9, 60e-9, share);
}

double draw_latency(TrialKind kind, const Course& course, Random& random) {
  return kind == TrialKind::kPeakLocked
             ? kLockedLatency + random.uniform(-kLockedSpread, kLockedSpread)
             : random.uniform(kEarliestOnset + course.lead(), kLatestPeak);
}

// Moves time zero to where the whitened signal peaks. The samples stay, so the baseline that was
// subtracted is still the first 0.2 s, and the response's rise lies before zero.
void lock_to_peak(const Matrix& white_signal, Trial& trial) {
  Response& response = trial.response;
  const Index first = response.samples_before(kLockedLatency - kLockedSearch);
  const Index end = response.samples_through(kLockedLatency + kLockedSearch);
  Index peak = 0;
  white_signal.middleCols(first, end - first).colwise().squaredNorm().maxCoeff(&peak);
  const double zero = response.time(first + peak);
  response.first_time -= zero;
  for (TrueSource& source : trial.sources) source.latency -= zero;
  trial.window = {-kLockedHalfWindow, kLockedHalfWindow};
}

bool has_geometry(const Study& study) {
  return study.model.whitener.meg_rank > 0 || study.eeg_sphere;
}

}  // namespace

RecordedSimulator::RecordedSimulator(const Study& study, TrueHead head,
                                     const Background& background, const Progress& progress)
    : study_(&study),
      head_(std::move(head)),
      usual_(eligible_sources(study.model)),
      deep_(eligible_sources(study.model, kDeepSources)),
      broadband_(background, study.model.channels, 0, progress),
      low_passed_(background, study.model.channels, kRecordedLowpass, progress) {}

Indices RecordedSimulator::draw_centers(const RecordedOptions& options) const {
  Random random(options.seed, Stream::kPlaces);
  return draw_places(study_->model.sources.positions,
                     options.kind == TrialKind::kDeep ? deep_ : usual_, options.sources,
                     options.kind == TrialKind::kClose ? kClose : kApart, random);
}

// Gives the trial its sources and their fields. A patch's points share its moment and its error.
void RecordedSimulator::plant(const RecordedOptions& options, Trial& trial) {
  const Model& model = study_->model;
  const ModelError error(model.sources, options.sources, options.seed);
  const Indices centers = draw_centers(options);
  trial.topographies.resize(std::ssize(model.channels), options.sources);
  for (Index s = 0; s < options.sources; ++s) {
    TrueSource& source = trial.sources.emplace_back(TrueSource{error.displaced(centers[s], s)});
    if (!has_geometry(*study_)) source.dipole.position = model.sources.positions.col(centers[s]);
    if (options.kind == TrialKind::kPatches)
      source.patch = patch_around(model.sources, centers[s], kPatchRadius);
    std::vector<TrueDipole> dipoles;
    for (const Index point : source.patch) dipoles.push_back(error.displaced(point, s));
    if (dipoles.empty()) dipoles.push_back(source.dipole);
    trial.topographies.col(s) = head_.fields(dipoles, error.movement(), true).rowwise().mean();
  }
}

Trial RecordedSimulator::simulate(const RecordedOptions& options) {
  const Whitener& whitener = study_->model.whitener;
  const NoisePool& pool = options.kind == TrialKind::kLowPassed ? low_passed_ : broadband_;
  Random cuts(options.seed, Stream::kNoise);
  Trial trial{.response = pool.draw(options.averages, cuts),
              .noise_scale = options.noise_scale.value_or(1)};
  trial.response.name = text("Trial ", options.seed);
  trial.response.data *= trial.noise_scale;
  plant(options, trial);

  Random timing(options.seed, Stream::kWaveforms);
  Matrix courses(trial.response.data.cols(), options.sources);
  for (Index s = 0; s < options.sources; ++s) {
    TrueSource& source = trial.sources[s];
    const Course course(timing);
    source.shape = course.shape();
    source.latency = draw_latency(options.kind, course, timing);
    source.amplitude =
        draw_amplitude(options.kind, s, timing) * (whitener.meg_rank > 0 ? 1 : kEegStrength);
    courses.col(s) = source.moment = pool.sample(
        [&](double time) { return source.amplitude * course.at(time - source.latency); });
  }
  const Matrix signal = outer(trial.topographies, courses);
  trial.response.data += signal;
  if (options.kind == TrialKind::kPeakLocked) lock_to_peak(whitener.whiten(signal), trial);
  return trial;
}

Finding check_model_error(const Study& study) {
  if (study.model.whitener.eeg_rank == 0 || study.eeg_sphere) return std::nullopt;
  return warning("eeg-model-exact",
                 "A forward solution does not hold the EEG's conductor, so the planted potentials "
                 "are its own, only off the normal, and the errors are too small. Leave it out to "
                 "plant them with a wrong skull and moved electrodes on the template.");
}

}  // namespace qm
