#include "study/study.h"

#include "head/coregistration.h"
#include "head/name_index.h"
#include "head/noise_model.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "study/bad_channels.h"
#include "study/baseline_noise.h"
#include "study/data_rank.h"
#include "study/electrode_checks.h"
#include "study/head_position.h"
#include "study/references.h"
#include "study/stand_ins.h"
#include "study/unit_checks.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kTemplateMisplacement = 0.007;  // m

Response on_rows(Response response, const Indices& rows) {
  response.data = Matrix(response.data(rows, Eigen::indexing::all));
  for (MatrixF& noise : response.noise_averages) noise = MatrixF(noise(rows, Eigen::indexing::all));
  return response;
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
  if (!study.built_in) {
    study.diagnostics += describe_template(fit, study);
    study.diagnostics += check_clearance(made.forward);
  }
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
  const Indices rows = NameIndex(names_of(forward.info.channels)).places_of(channels);
  return without(removed,
                 forward.gain.columns(forward.sources.spread_sample())(rows, Eigen::indexing::all));
}

Covariance covariance_from_baseline(const Forward& forward, const std::vector<Channel>& channels,
                                    const Matrix& removed, Study& study) {
  NoiseEstimate estimate =
      estimate_noise(channels, study.conditions, brain_fields(forward, channels, removed));
  study.diagnostics += describe_noise_estimate(estimate);
  return {.channels = names_of(channels), .matrix = std::move(estimate.covariance)};
}

std::vector<Projector> projectors_on(const std::vector<Channel>& channels, const Study& study) {
  return gather_projectors(channels, study.info.projectors, study.covariance.projectors);
}

// Takes the bad channels out of `channels`, the conditions and the covariance.
void leave_out_bad_channels(const Forward& forward, const Names& muted, const Names& kept,
                            std::vector<Channel>& channels, Study& study) {
  const std::vector<BadChannel> found = find_bad_channels(
      {&channels, pooled_about_mean(study.conditions, Span::kWhole),
       pooled_about_mean(study.conditions, Span::kBaseline), study.covariance.matrix,
       projected_directions(channels, projectors_on(channels, study)),
       study.info.maxwell_rank ? nullptr : &forward});
  Indices good = first_indices(std::ssize(channels));
  for (const auto& [row, fault] : found) {
    const std::string& name = channels[row].name;
    if (NameIndex(muted).has(name)) continue;
    if (NameIndex(kept).has(name)) {
      study.diagnostics += warning("bad-channel-kept", name, " is ", fault,
                                   ", but was kept as you asked. It may move the sources.")
                               .on({name});
      continue;
    }
    study.diagnostics += describe_bad_channel(name, fault);
    study.dropped.push_back({name, "it is " + fault});
    std::erase(good, row);
  }
  if (good.empty()) throw InputError("Every channel is flat. Save the recording with its data.");
  if (good.size() == channels.size()) return;
  channels = picked(channels, good);
  for (Response& response : study.conditions) response = on_rows(std::move(response), good);
  if (study.covariance.matrix.size() > 0)
    study.covariance = covariance_on(channels, study.covariance);
}

// `removed`, and the directions in which the data have nothing: the whitener must not amplify what
// a covariance says of those. A rank given by the user overrules a lower one from the data.
Matrix with_empty_directions(const std::vector<Channel>& channels, Matrix removed,
                             std::optional<Index> asked, Study& study) {
  if (study.conditions.empty()) return removed;
  const Matrix samples = without(removed, pooled_about_mean(study.conditions, Span::kWhole));
  for (const bool meg : {true, false}) {
    const Indices rows =
        channels_where(channels, [meg](const Channel& c) { return c.is_meg() == meg; });
    if (rows.empty()) continue;
    const Matrix empty = empty_directions(channels, meg, samples, removed,
                                          meg ? study.info.maxwell_rank : std::nullopt);
    const Index rank = std::ssize(rows) -
                       std::lround(removed(rows, Eigen::indexing::all).squaredNorm()) -
                       empty.cols();
    if (std::exchange(asked, std::nullopt).value_or(0) > rank || empty.cols() == 0) continue;
    removed.conservativeResize(Eigen::NoChange, removed.cols() + empty.cols());
    removed.rightCols(empty.cols()) = empty;
    study.diagnostics += note("rank-reduced", "The ", meg ? "MEG" : "EEG",
                              " data have a rank of only ", rank, " on ", rows.size(),
                              " channels, as after Maxwell filtering, interpolation or removing "
                              "components. The gain and the covariance were reduced to match.");
  }
  return removed;
}

Whitener whiten_study(const std::vector<Channel>& channels, const Matrix& projected,
                      const StudyOptions& options, Study& study) {
  const Matrix removed = with_empty_directions(channels, projected, options.whitening.rank, study);
  Whitener whitener = make_whitener(channels, study.covariance.matrix, removed, options.whitening);
  const std::optional<Index> rank = study.info.maxwell_rank;
  if (!rank || options.whitening.rank || whitener.meg_rank <= *rank) return whitener;
  return make_whitener(channels, study.covariance.matrix, removed, {rank});
}

Vector deviations_of(const Matrix& samples) {
  return samples.cwiseAbs2().rowwise().mean().cwiseSqrt();
}

Diagnostics check_magnitudes(const std::vector<Channel>& channels, const Study& study,
                             bool has_covariance) {
  Matrix samples = pooled_about_mean(study.conditions, Span::kBaseline);
  const Matrix whole = pooled_about_mean(study.conditions, Span::kWhole);
  // A simulation may have no noise in its baseline.
  const bool has_noise = samples.cols() > 0 && samples.norm() > 1e-3 * whole.norm();
  if (!has_noise) samples = whole;
  if (samples.cols() < kShortestBaseline) return {};
  Diagnostics found = check_units(channels, deviations_of(samples), "the recording");
  if (!has_covariance) return found;
  const Vector stated = study.covariance.matrix.diagonal().cwiseSqrt();
  found += check_units(channels, stated, "the covariance");
  if (found.empty() && has_noise) found += check_balance(channels, deviations_of(samples), stated);
  return found;
}

Finding check_shielding(const Recording& recording) {
  if (!recording.info.active_shielding) return std::nullopt;
  return doubt("active-shielding",
               "The data were recorded with active shielding, which distorts the fields. "
               "Maxwell-filter them before trusting any source.");
}

void check_recording(const StudyInputs& inputs, const Forward& forward, Study& study) {
  const Model& model = study.model;
  Diagnostics& found = study.diagnostics;
  found += check_magnitudes(model.channels, study, inputs.covariance != nullptr);
  if (inputs.covariance != nullptr) found += check_whitening(study.conditions, model.whitener);
  if (study.on_template) found += check_fiducials(study.info.fiducials);
  if (model.whitener.meg_rank > 0) {
    found += check_shielding(*inputs.recording);
    if (!study.on_template) found += check_head_position(inputs.recording->info, forward);
  }
  if (model.whitener.eeg_rank > 0) {
    found += check_reference(*inputs.recording);
    found += check_electrodes(forward.info.channels, inputs.template_head->montages);
  }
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
  if (recording != nullptr) study.info.device_to_head = known_device_to_head(study.info);
  ChannelSelection selection =
      select_channels({&study.info, recording != nullptr ? &recording->conditions : nullptr,
                       inputs.forward, inputs.covariance, inputs.template_head->montages.data()},
                      options.channels, options.excluded, options.kept);
  std::vector<Channel>& channels = selection.used;
  study.dropped = std::move(selection.dropped);
  study.diagnostics = std::move(selection.diagnostics);
  if (recording != nullptr) {
    for (const Response& stored : recording->conditions)
      study.conditions.push_back(on_rows(stored, selection.rows));
  }
  if (options.subtract_baseline || inputs.covariance == nullptr)
    study.diagnostics += subtract_baseline(study.conditions, options.subtract_baseline);

  const Forward computed = inputs.forward != nullptr
                               ? Forward()
                               : forward_on_template(inputs, channels, study, progress);
  const Forward& forward = inputs.forward != nullptr ? *inputs.forward : computed;
  study.mri_to_head = forward.mri_to_head;
  study.device_to_head = forward.info.device_to_head.value_or(Transform::Identity());
  if (inputs.covariance != nullptr) study.covariance = covariance_on(channels, *inputs.covariance);
  if (recording != nullptr)
    leave_out_bad_channels(forward, selection.muted, options.kept, channels, study);

  const std::vector<Projector> projectors = projectors_on(channels, study);
  for (const Projector& projector : projectors) {
    if (!NameIndex(study.projectors).has(projector.name))
      study.projectors.push_back(projector.name);
  }
  const Matrix removed = projected_directions(channels, projectors);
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
  if (recording != nullptr) check_recording(inputs, forward, study);
  return study;
}

}  // namespace qm
