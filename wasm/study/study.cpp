#include "study/study.h"

#include "head/coregistration.h"
#include "head/name_index.h"
#include "head/noise_model.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "study/baseline_noise.h"
#include "study/continuous.h"
#include "study/doubts.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kTemplateMisplacement = 0.007;  // m

void take_conditions(const Recording& recording, const Indices& rows, Study& study) {
  if (recording.kind == RecordingKind::kContinuous) {
    study.conditions = averages_in(recording, rows, study.warnings);
    return;
  }
  for (const Response& stored : recording.conditions) {
    study.conditions.push_back({stored.name, stored.averages, stored.first_time, stored.sample_rate,
                                stored.data(rows, Eigen::all)});
  }
}

Forward forward_on_template(const StudyInputs& inputs, const std::vector<Channel>& channels,
                            Study& study, const Progress& progress) {
  const TemplateHead& head = *inputs.template_head;
  const Coregistration fit =
      study.built_in ? Coregistration{head.mri_to_head} : fit_template(head, study.info);
  TemplateForward made =
      template_forward(head, fit.mri_to_head, study.info, channels, inputs.memo, progress);
  study.conductor = std::move(made.conductor);
  study.eeg_sphere = made.eeg_sphere;
  study.on_template = true;
  if (!study.built_in) state_template(fit, made.forward, study);
  return std::move(made.forward);
}

Covariance covariance_on(const std::vector<Channel>& channels, const Covariance& given) {
  const Indices places = NameIndex(given.channels).places_of(channels);
  Covariance picked{
      names_of(channels), given.matrix(places, places), given.diagonal, {}, given.projectors};
  if (!picked.matrix.allFinite()) {
    throw InputError("The covariance holds NaN or infinity. Compute it again from clean data.");
  }
  return picked;
}

// The fields of dipoles all over the source space, less the removed directions.
Matrix brain_fields(const Forward& forward, const std::vector<Channel>& channels,
                    const Matrix& removed) {
  constexpr Index kDipoles = 700;
  Indices sources = first_indices(std::min(kDipoles, forward.sources.count()));
  for (Index& source : sources) source = source * forward.sources.count() / std::ssize(sources);
  const Matrix fields = forward.gain.columns(sources)(
      NameIndex(names_of(forward.info.channels)).places_of(channels), Eigen::all);
  return fields - times(removed, inner(removed, fields));
}

Covariance covariance_from_baseline(const Forward& forward, const std::vector<Channel>& channels,
                                    const Matrix& removed, Study& study) {
  NoiseEstimate estimate =
      estimate_noise(study.conditions, brain_fields(forward, channels, removed));
  state_noise_estimate(estimate, study);
  return {.channels = names_of(channels), .matrix = std::move(estimate.covariance)};
}

// Those of the data and of the covariance, active or not, and the average reference for EEG.
std::vector<Projector> gather_projectors(const std::vector<Channel>& channels, Study& study) {
  std::vector<Projector> projectors = study.info.projectors;
  projectors.insert(projectors.end(), study.covariance.projectors.begin(),
                    study.covariance.projectors.end());
  std::erase_if(projectors, [&](const Projector& p) {
    return projected_directions(channels, {p}).cols() == 0;
  });

  Projector average{.name = "Average EEG reference"};
  for (const Channel& channel : channels) {
    if (channel.is_eeg()) average.channels.push_back(channel.name);
  }
  if (!average.channels.empty()) {
    average.vectors = Vector::Ones(std::ssize(average.channels));
    const Index before = projected_directions(channels, projectors).cols();
    projectors.push_back(average);
    if (projected_directions(channels, projectors).cols() > before) {
      study.warnings.emplace_back(
          "The EEG had no average reference, so one was applied to the data, the gain and the "
          "covariance.");
    }
  }
  for (const Projector& projector : projectors) {
    if (!NameIndex(study.projectors).has(projector.name))
      study.projectors.push_back(projector.name);
  }
  return projectors;
}

// Maxwell-filtered data span few directions. The others are projected out, so that the whitener
// cannot amplify what a covariance (shrunk, diagonal or unfiltered) says of them.
Whitener whiten_study(const std::vector<Channel>& channels, Matrix removed,
                      const StudyOptions& options, const Study& study) {
  const Index by_projectors = removed.cols();
  const std::optional<Index> rank = study.info.maxwell_rank;
  if (rank && !study.conditions.empty()) {
    const Matrix empty = empty_directions(channels, study.conditions, *rank);
    Matrix both(removed.rows(), removed.cols() + empty.cols());
    both << removed, empty;
    removed = thin_svd(both, 0.01).u;
  }
  Whitener whitener = make_whitener(channels, study.covariance.matrix, removed, options.whitening);
  if (rank && !options.whitening.rank && whitener.meg_rank > *rank) {
    whitener = make_whitener(channels, study.covariance.matrix, removed, {rank});
  }
  whitener.projected_out = by_projectors;
  return whitener;
}

MeasurementInfo measurement_of(const StudyInputs& inputs) {
  if (inputs.recording != nullptr) return inputs.recording->info;
  if ((inputs.forward == nullptr) != (inputs.covariance == nullptr)) {
    throw InputError(
        "Simulating on your own head needs both a forward solution and a covariance. Give both, or "
        "add a recording.");
  }
  return inputs.forward != nullptr ? inputs.forward->info
                                   : inputs.template_head->measurement_info();
}

}  // namespace

Study make_study(const StudyInputs& inputs, const StudyOptions& options, const Progress& progress,
                 Blocks* keep_gain) {
  const Recording* recording = inputs.recording;
  Study study{.info = measurement_of(inputs),
              .built_in = recording == nullptr && inputs.forward == nullptr};
  ChannelSelection selection =
      select_channels({&study.info, recording != nullptr ? &recording->conditions : nullptr,
                       inputs.forward, inputs.covariance},
                      options.channels, options.excluded);
  const std::vector<Channel>& channels = selection.used;
  study.dropped = std::move(selection.dropped);
  if (recording != nullptr) take_conditions(*recording, selection.rows, study);
  if (options.subtract_baseline || inputs.covariance == nullptr) {
    std::for_each(study.conditions.begin(), study.conditions.end(), subtract_baseline_mean);
  }

  const Forward computed = inputs.forward != nullptr
                               ? Forward()
                               : forward_on_template(inputs, channels, study, progress);
  const Forward& forward = inputs.forward != nullptr ? *inputs.forward : computed;
  study.mri_to_head = forward.mri_to_head;
  study.device_to_head = forward.info.device_to_head.value_or(Transform::Identity());
  if (inputs.covariance != nullptr) study.covariance = covariance_on(channels, *inputs.covariance);
  const Matrix removed = projected_directions(channels, gather_projectors(channels, study));
  if (inputs.covariance == nullptr) {
    study.covariance = study.built_in ? model_noise(forward)
                                      : covariance_from_baseline(forward, channels, removed, study);
  }

  progress.report("Whitening the gain", 0);
  study.model =
      make_model(forward, channels, whiten_study(channels, removed, options, study), progress);
  if (study.on_template && !study.built_in) study.model.misplacement = kTemplateMisplacement;
  if (keep_gain != nullptr)
    *keep_gain =
        forward.gain.select_rows(NameIndex(names_of(forward.info.channels)).places_of(channels));
  state_muted(selection.muted, study);
  state_doubts(inputs, study);
  return study;
}

}  // namespace qm
