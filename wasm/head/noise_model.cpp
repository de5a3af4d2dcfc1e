#include "head/noise_model.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

// Median standard deviations, and the part of the gradiometers' that is their own.
constexpr double kGradiometerNoise = 38e-13;     // T/m
constexpr double kOwnGradiometerNoise = 30e-13;  // T/m
constexpr double kMagnetometerNoise = 138e-15;   // T
constexpr Index kSourceStep = 4;

double median_variance(const Matrix& covariance, const std::vector<Channel>& channels,
                       ChannelType type) {
  return median(covariance.diagonal()(channels_of_type(channels, type)));
}

}  // namespace

Covariance model_noise(const Forward& forward) {
  const std::vector<Channel>& channels = forward.info.channels;
  Matrix fields(forward.sources.count() / kSourceStep, std::ssize(channels));
  for (Index i = 0; i < fields.rows(); ++i) {
    const Vec3 normal = forward.sources.normals.col(i * kSourceStep);
    fields.row(i) = forward.gain.block(i * kSourceStep).lazyProduct(normal);
  }
  Matrix covariance = inner_float(fields, fields);
  covariance *= (std::pow(kGradiometerNoise, 2) - std::pow(kOwnGradiometerNoise, 2)) /
                median_variance(covariance, channels, ChannelType::kGradiometer);
  for (const auto& [type, total] : {std::pair{ChannelType::kGradiometer, kGradiometerNoise},
                                    {ChannelType::kMagnetometer, kMagnetometerNoise}}) {
    const double own = total * total - median_variance(covariance, channels, type);
    for (Index c = 0; c < covariance.rows(); ++c) {
      if (channels[c].type == type) covariance(c, c) += own;
    }
  }
  return {.channels = names_of(channels), .matrix = covariance};
}

}  // namespace qm
