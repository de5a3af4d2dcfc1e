#include "head/eyes.h"

#include <array>

namespace qm {
namespace {

// In metres, for an adult.
constexpr double kUsualNasion = 0.095;
constexpr double kEyeSide = 0.032;
constexpr double kEyeBehindNasion = 0.015;
constexpr double kEyeBelowNasion = 0.01;
constexpr double kPlanarBaseline = 0.0168;

std::array<Vec3, 2> eyes_of(const Points& fiducials) {
  const double y = (fiducials.cols() == 3 ? fiducials(1, 1) : kUsualNasion) - kEyeBehindNasion;
  return {Vec3(-kEyeSide, y, -kEyeBelowNasion), Vec3(kEyeSide, y, -kEyeBelowNasion)};
}

Vec3 potential_at(const Vec3& point, const Vec3& eye) {
  const Vec3 d = point - eye;
  return d / std::pow(std::max(d.norm(), 0.02), 3);
}

// The field along `normal` at r of a dipole at r0, both from the sphere's centre.
Vec3 field_in_sphere(const Vec3& r, const Vec3& normal, const Vec3& r0) {
  const Vec3 d = r - r0;
  const double a = d.norm();
  const double radius = r.norm();
  const double f = a * (radius * a + r.dot(d));
  const double shared = a + 2 * radius + d.dot(r) / a;
  const Vec3 slope = (shared + a + a * a / radius) * r - shared * r0;
  return r0.cross(f * normal - slope.dot(normal) * r) / (f * f);
}

// All in device coordinates.
Vec3 flux_at(const Channel& channel, const Vec3& eye, const Vec3& center) {
  const auto flux = [&](const Vec3& point) {
    return field_in_sphere(point - center, channel.axes.col(2), eye - center);
  };
  if (channel.type != ChannelType::kGradiometer) return flux(channel.position);
  const Vec3 half = channel.axes.col(0) * kPlanarBaseline / 2;
  return (flux(channel.position + half) - flux(channel.position - half)) / kPlanarBaseline;
}

}  // namespace

Matrix eye_fields(const std::vector<Channel>& channels, const Transform& device_to_head,
                  const Points& fiducials) {
  const Transform to_device = device_to_head.inverse();
  const Vec3 center = to_device * Vec3(0, 0.01, 0.04);
  Matrix fields = Matrix::Zero(std::ssize(channels), 6);
  for (const Vec3& eye : eyes_of(fiducials)) {
    for (Index c = 0; c < fields.rows(); ++c) {
      if (channels[c].is_meg()) {
        fields.block<1, 3>(c, 0) += flux_at(channels[c], to_device * eye, center);
      } else {
        fields.block<1, 3>(c, 3) += potential_at(channels[c].position, eye);
      }
    }
  }
  return fields.array().isFinite().select(fields, 0);
}

Vector blink_potentials(const std::vector<Channel>& channels, const Points& fiducials) {
  Vector potentials = Vector::Zero(std::ssize(channels));
  for (const Vec3& eye : eyes_of(fiducials)) {
    for (Index c = 0; c < potentials.size(); ++c) {
      if (channels[c].is_eeg() && channels[c].is_placed())
        potentials[c] += potential_at(channels[c].position, eye).norm();
    }
  }
  return potentials;
}

}  // namespace qm
