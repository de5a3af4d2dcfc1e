#include "localize/model.h"

#include "head/eyes.h"
#include "head/name_index.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kSampledSources = 512;

// The principal axes of the whitened fields of a sample of sources, each of unit size.
Spectrum<Vector, Matrix> brain_patterns(const Forward& forward, const Indices& rows,
                                        const Whitener& whitener) {
  const Indices sample = forward.sources.spread_sample(kSampledSources);
  Matrix fields = whitener.whiten(
      forward.gain.subset(sample).select_rows(rows).columns(first_indices(std::ssize(sample))));
  for (Index first = 0; first < fields.cols(); first += 3) fields.middleCols<3>(first).normalize();
  if (fields.isZero()) {
    throw InputError(
        "The forward solution is zero on the channels in use. Compute it again for this "
        "recording.");
  }
  fields.transposeInPlace();
  return spectrum(inner_float(fields, fields));
}

// Planar gradiometers if there are any, or else other MEG, or else EEG.
VectorF depth_channels(const std::vector<Channel>& channels, const Indices& rows, Index all_rows) {
  VectorF chosen = VectorF::Zero(all_rows);
  for (const ChannelType type :
       {ChannelType::kGradiometer, ChannelType::kMagnetometer, ChannelType::kEeg}) {
    for (std::size_t c = 0; c < channels.size(); ++c)
      chosen[rows[c]] = channels[c].type == type ? 1 : 0;
    if (!chosen.isZero()) break;
  }
  return chosen;
}

}  // namespace

Model make_model(const Forward& forward, std::vector<Channel> channels, Whitener whitener,
                 const Progress& progress) {
  const Indices rows = NameIndex(names_of(forward.info.channels)).places_of(channels);
  const auto [energies, patterns] = brain_patterns(forward, rows, whitener);
  whitener.to_white = inner_float(whitener.to_white.transpose(), patterns);
  whitener.to_sensors = inner_float(patterns, whitener.to_sensors);

  MatrixF to_white = MatrixF::Zero(forward.gain.rows(), whitener.rank());
  to_white(rows, Eigen::indexing::all) = whitener.to_white.cast<float>();
  const VectorF for_depth = depth_channels(channels, rows, forward.gain.rows());
  progress.report("Whitening the gain", 0.4);
  Blocks white = project(forward.gain, Factor(to_white));
  progress.report("Whitening the gain", 0.8);
  Vector sensor_power(white.count());
  for (Index p = 0; p < white.panels(); ++p) {
    const LanesSym power = gram(forward.gain.panel(p), for_depth);
    for (Index lane = 0; lane < white.lanes_in(p); ++lane) {
      sensor_power[p * kLanes + lane] = spectrum3(power.lane(lane)).values[0];
    }
  }
  const std::vector<Channel> sensors = picked(forward.info.channels, rows);
  const Vector blink =
      whitener.unwhiten(whitener.whiten(blink_potentials(sensors, forward.info.fiducials)));
  Matrix eyes = whitener.whiten(
      eye_fields(sensors, forward.info.device_to_head.value_or(Transform::Identity()),
                 forward.info.fiducials));
  for (auto field : eyes.colwise()) field.stableNormalize();
  return {.channels = std::move(channels),
          .sources = forward.sources,
          .whitener = std::move(whitener),
          .pattern_shares = energies.cwiseMax(0) / energies.sum(),
          .gain = Gain::from_blocks(std::move(white), forward.fixed_orientation ? 1 : 3),
          .eyes = thin_svd(eyes, 0.01).u,
          .blink = blink.stableNormalized(),
          .sensor_power = std::move(sensor_power)};
}

}  // namespace qm
