#include "head/noise_model.h"

#include "linalg/order.h"

namespace qm {
namespace {

struct NoiseLevel {
  ChannelType type;
  double total;   // the median standard deviation
  double sensor;  // the sensor's own part of it
};
constexpr NoiseLevel kGradiometers{ChannelType::kGradiometer, 38e-13, 30e-13};  // T/m
constexpr NoiseLevel kMagnetometers{ChannelType::kMagnetometer, 138e-15, 0};    // T
constexpr Index kSourceStep = 4;

double median_variance(const Matrix& covariance, const std::vector<Channel>& channels, ChannelType type) {
  Indices chosen = first_indices(std::ssize(channels));
  std::erase_if(chosen, [&](Index c) { return channels[c].type != type; });
  return median(covariance.diagonal()(chosen));
}

}  // namespace

Covariance model_noise(const Forward& forward) {
  const std::vector<Channel>& channels = forward.info.channels;
  Matrix fields(forward.sources.count() / kSourceStep, std::ssize(channels));
  for (Index i = 0; i < fields.rows(); ++i) {
    const Vec3 normal = forward.sources.normals.col(i * kSourceStep);
    fields.row(i) = forward.gain.block(i * kSourceStep).lazyProduct(normal);
  }
  Matrix covariance = transposed_product(fields, fields);
  covariance *= (std::pow(kGradiometers.total, 2) - std::pow(kGradiometers.sensor, 2)) /
                median_variance(covariance, channels, kGradiometers.type);
  for (const NoiseLevel& level : {kGradiometers, kMagnetometers}) {
    const double own = level.total * level.total - median_variance(covariance, channels, level.type);
    for (Index c = 0; c < covariance.rows(); ++c) {
      if (channels[c].type == level.type) covariance(c, c) += own;
    }
  }
  return {.channels = names_of(channels), .matrix = covariance};
}

}  // namespace qm
