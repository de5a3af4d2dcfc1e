// A small head that every core test can build in a moment.
#pragma once

#include "head/meg_gain.h"
#include "linalg/order.h"
#include "localize/methods.h"
#include "support/random.h"

namespace qm::test {

inline constexpr int kPointCoil = 2000;
inline constexpr double kSkullRadius = 0.08;

inline CoilShapes point_coils() { return {{kPointCoil, {Vec3::Zero(), Vec3::UnitZ()}}}; }

inline Mesh spherical_skull(int level) {
  return icosphere(level).moved(Transform(Eigen::Scaling(kSkullRadius)));
}

// Point magnetometers above the equator, each tilted a little from radial.
inline std::vector<Channel> helmet() {
  std::vector<Channel> channels;
  Random random(1, Stream::kPlaces);
  const Mesh sphere = icosphere(2);
  for (const auto& outward : sphere.vertices.colwise()) {
    if (outward.z() < -0.1) continue;
    Channel channel{text("MEG ", channels.size()), ChannelType::kMagnetometer, kPointCoil, 0,
                    0.11 * outward};
    channel.axes.col(2) = (outward + 0.4 * random.direction()).normalized();
    channels.push_back(channel);
  }
  return channels;
}

// A count that fills no whole panel, on purpose.
inline const Forward& small_forward() {
  static const Forward forward = [] {
    constexpr Index kSources = 203;
    Random random(2, Stream::kPlaces);
    Forward made{
        .info = {.channels = helmet()},
        .sources = {Points(3, kSources), Points(3, kSources), std::vector<bool>(kSources, true)}};
    for (Index i = 0; i < kSources; ++i) {
      Vec3 outward = random.direction();
      outward.z() = std::abs(outward.z());
      made.sources.positions.col(i) = random.uniform(0.045, 0.065) * outward;
      made.sources.normals.col(i) = outward.cross(random.direction()).normalized();
    }
    made.gain = meg_gain(made.info.channels, made.info, Transform::Identity(), point_coils(),
                         solve_conductor(spherical_skull(2)), made.sources.positions, {});
    return made;
  }();
  return forward;
}

inline constexpr double kNoise = 50e-15;

inline const Model& small_model() {
  static const Model model = [] {
    const std::vector<Channel>& channels = small_forward().info.channels;
    const Index count = std::ssize(channels);
    return make_model(small_forward(), channels,
                      make_whitener(channels, Matrix::Identity(count, count) * kNoise * kNoise,
                                    Matrix(count, 0), {}),
                      {});
  }();
  return model;
}

// Sources of 30 nAm with unlike rhythms, from time zero on, in white noise.
inline Response response_to(const Indices& sources, std::uint32_t seed, double noise = 0.2) {
  const Forward& forward = small_forward();
  Response response{
      "test", 1, -0.1, 500,
      noise * kNoise * Random(seed, Stream::kNoise).normals(forward.gain.rows(), 150)};
  double frequency = 11;
  for (const Index i : sources) {
    const Vector field = forward.gain.block(i).lazyProduct(forward.sources.normals.col(i));
    for (Index t = 50; t < 150; ++t)
      response.data.col(t) += 30e-9 * field * std::sin(6.283 * frequency * response.time(t));
    frequency += 14;
  }
  return response;
}

inline Indices sorted(Indices indices) {
  std::sort(indices.begin(), indices.end());
  return indices;
}

// The message of the InputError that the work throws, or nothing.
template <class Work>
std::string error_of(Work work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace qm::test
