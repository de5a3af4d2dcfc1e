#include "study/stand_ins.h"

namespace qm {
namespace {

constexpr double kPoorScalpFit = 0.008;  // m

std::string placement(const Coregistration& fit, const MeasurementInfo& info) {
  const double scale = std::round(fit.scale * 100) / 100;
  if (fit.points > 0) {
    return text("fitted to ", fit.points, " points of the head shape (scale ", scale,
                ", median distance ", std::round(fit.distance * 1e4) / 10,
                " mm). Expect errors of 10 to 20 mm.");
  }
  if (info.fiducials.cols() > 0) {
    return text("fitted to the three fiducials alone (scale ", scale,
                "). Expect errors of 20 mm or so.");
  }
  return "not fitted, as the recording has no fiducials or head shape. Expect errors of 20 mm or "
         "more.";
}

}  // namespace

Diagnostics describe_template(const Coregistration& fit, const Study& study) {
  Diagnostics found{note("template-head",
                         "No forward solution was given, so the sources lie on a template head, ",
                         placement(fit, study.info))};
  if (fit.distance > kPoorScalpFit) {
    found += warning("template-fit",
                     "The template fits the head shape poorly. Check the digitised points.");
  }
  if (study.conductor && !study.info.device_to_head) {
    found += warning("head-position-unknown",
                     "The recording does not say where the head was in the helmet, so a typical "
                     "position was assumed. Sources may be off by several centimetres. Save the "
                     "recording with its device-to-head transform.");
  }
  if (study.eeg_sphere) {
    found += note("eeg-spheres",
                  "The EEG gain comes from four concentric spheres, which add about 10 mm of "
                  "error, and more at the base of the brain.");
  }
  return found;
}

Diagnostic describe_noise_estimate(const NoiseEstimate& estimate) {
  if (!estimate.from_baseline) {
    return warning("noise-assumed",
                   "No covariance was given and there is no baseline, so the noise was taken to be "
                   "independent and equal in all sensors of a type. Background activity can then "
                   "pass for a source. Give a covariance, or a recording that starts before time "
                   "zero.");
  }
  return note("noise-estimated",
              "No covariance was given, so the noise was estimated from the baseline: ",
              estimate.samples, " samples, with ", std::round(100 * estimate.shrinkage),
              "% shrinkage, after removing their mean. This can move a source by several mm.");
}

}  // namespace qm
