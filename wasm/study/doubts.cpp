#include "study/doubts.h"

#include "support/text.h"

namespace qm {
namespace {

constexpr double kPoorScalpFit = 0.008;     // m
constexpr double kHeadMoved = 0.003;        // m
constexpr double kSensorClearance = 0.008;  // m, from the cortex
constexpr double kVarianceTolerance = 3;

double millimetres(double metres) { return std::round(metres * 1e4) / 10; }

std::string placement(const Coregistration& fit, const MeasurementInfo& info) {
  if (fit.points > 0) {
    return text("fitted to ", fit.points, " points of the head shape (scale ",
                std::round(fit.scale * 100) / 100, ", median distance ", millimetres(fit.distance),
                " mm). Expect errors of 10 to 20 mm.");
  }
  if (info.fiducials.cols() > 0) {
    return text("fitted to the three fiducials alone (scale ", std::round(fit.scale * 100) / 100,
                "). Expect errors of 20 mm or so.");
  }
  return "not fitted, as the recording has no fiducials or head shape. Expect errors of 20 mm or "
         "more.";
}

bool touches_sensors(const Forward& forward) {
  const Transform device_to_head = forward.info.device_to_head.value_or(Transform::Identity());
  return std::any_of(
      forward.info.channels.begin(), forward.info.channels.end(), [&](const Channel& channel) {
        const Vec3 sensor = device_to_head * channel.position;
        return channel.is_meg() &&
               (forward.sources.positions.colwise() - sensor).colwise().norm().minCoeff() <
                   kSensorClearance;
      });
}

void state_dropped(Study& study) {
  const auto surprising = std::mem_fn(&DroppedChannel::surprising);
  const auto first = std::find_if(study.dropped.begin(), study.dropped.end(), surprising);
  if (first == study.dropped.end()) return;
  study.warnings.push_back(text("Channels left out that are not marked bad: ",
                                std::count_if(first, study.dropped.end(), surprising),
                                ". The first is ", first->name, " (", first->reason, ")."));
}

void state_head_position(const Recording& recording, const Forward& forward, Study& study) {
  if (!recording.info.device_to_head || !forward.info.device_to_head ||
      study.model.whitener.meg_rank == 0)
    return;
  const Points& sources = forward.sources.positions;
  const Transform change = *recording.info.device_to_head * forward.info.device_to_head->inverse();
  const double shift = (moved(change, sources) - sources).colwise().norm().mean();
  if (shift < kHeadMoved) return;
  study.warnings.push_back(text("The forward solution was computed for a head position ",
                                millimetres(shift),
                                " mm from this recording's. Sources will be off by as much."));
}

void state_whitening(Study& study) {
  const std::optional<double> ratio =
      baseline_variance_ratio(study.conditions, study.model.whitener);
  if (!ratio || *ratio == 0 || (*ratio < kVarianceTolerance && *ratio > 1 / kVarianceTolerance))
    return;
  study.warnings.push_back(text("The covariance does not whiten the baseline, whose variance is ",
                                *ratio,
                                " times what it predicts. Check that both were filtered alike, "
                                "that the baseline's mean was removed, "
                                "and that the number of averages is right."));
}

}  // namespace

void state_template(const Coregistration& fit, const Forward& forward, Study& study) {
  Names& warnings = study.warnings;
  warnings.push_back("No forward solution was given, so the sources lie on a template head, " +
                     placement(fit, study.info));
  if (fit.distance > kPoorScalpFit) {
    warnings.emplace_back("The template fits the head shape poorly. Check the digitised points.");
  }
  if (study.conductor && !study.info.device_to_head) {
    warnings.emplace_back(
        "The recording does not say where the head was in the helmet, so a typical position was "
        "assumed. "
        "Sources may be off by several centimetres.");
  }
  if (study.conductor && touches_sensors(forward)) {
    warnings.emplace_back(
        "Some sensors lie inside the fitted head. Check the recording's device-to-head transform.");
  }
  if (study.eeg_sphere) {
    warnings.emplace_back(
        "The EEG gain comes from four concentric spheres, which add about 10 mm of error, and more "
        "at the base of the brain.");
  }
}

void state_noise_estimate(const NoiseEstimate& estimate, Study& study) {
  const std::string how =
      text(estimate.samples, " samples, with ", std::round(100 * estimate.shrinkage),
           "% shrinkage, after removing their mean. ");
  study.warnings.push_back(
      estimate.from_baseline
          ? text("No covariance was given, so the noise was estimated from the baseline: ", how,
                 "This can move a source by several mm.")
          : text("No covariance was given and there is no baseline, so the noise was estimated "
                 "from the response itself: ",
                 how, "That weakens the sources sought; give a covariance if you can."));
}

void state_muted(const Names& channels, Study& study) {
  for (const std::string& name : channels) {
    study.warnings.push_back(text(name,
                                  " is marked bad in the covariance alone. It was kept, since the "
                                  "covariance describes its noise "
                                  "and whitening mutes it; exclude it to do as MNE-Python does."));
  }
}

void state_doubts(const StudyInputs& inputs, Study& study) {
  state_dropped(study);
  if (inputs.recording == nullptr) return;
  if (inputs.recording->active_shielding) {
    study.warnings.emplace_back(
        "The data were recorded with active shielding, which distorts the fields. "
        "Maxwell-filter them before trusting any source.");
  }
  if (inputs.forward != nullptr) state_head_position(*inputs.recording, *inputs.forward, study);
  if (inputs.covariance != nullptr) state_whitening(study);
}

}  // namespace qm
