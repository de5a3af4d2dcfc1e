#include "io/ctf/sensors.h"

#include "head/name_index.h"
#include "io/channel_kinds.h"

namespace qm::io::ctf {
namespace {

// MNE's numbers.
constexpr int kGradiometerCoil = 5001, kReferenceMagnetometerCoil = 5002,
              kReferenceGradiometerCoil = 5003, kOffDiagonalCoil = 5004;

// Past these, calibrated samples would not fit single precision.
bool has_gain(const Sensor& sensor) {
  return std::abs(sensor.gain) > 1e-20 && std::abs(sensor.gain) < 1e30;
}

bool has_coil(const Sensor& sensor) {
  const auto is_sound = [](const Vec3& v) { return v.norm() >= 1e-3 && v.norm() < 1e3; };
  return is_sound(sensor.coils[0]) && is_sound(sensor.normal);
}

// Any direction in the coil's plane would do. MNE's choice puts the integration points where it
// has them.
Vec3 across(const Vec3& normal) {
  Index least = 0;
  if (1 - std::abs(normal.z()) >= 1e-5) {
    for (Index axis = 1; axis < 3; ++axis) least = normal[axis] <= normal[least] ? axis : least;
  }
  if (1 - std::abs(normal[least]) < 1e-12) least = 2;  // the normal itself
  return (Vec3::Unit(least) - normal[least] * normal).normalized();
}

void set_coil(const Sensor& sensor, Channel& channel) {
  const Vec3 normal = (sensor.is_reversed ? -1 : 1) * sensor.normal.normalized();
  Vec3 centre = sensor.coils[0];
  Vec3 x = across(normal);
  channel.type = sensor.kind == Sensor::kMeg ? ChannelType::kMagnetometer : ChannelType::kReference;
  channel.coil = sensor.kind == Sensor::kMeg ? kGradiometerCoil : kReferenceMagnetometerCoil;
  if (sensor.kind == Sensor::kReferenceGradiometer) {
    channel.coil = kReferenceGradiometerCoil;
    // Coils that lie side by side have their origin between them, and x along the gradient.
    const Vec3 baseline = sensor.coils[0] - sensor.coils[1];
    if (std::abs(baseline.normalized().dot(normal)) < 1e-3) {
      channel.coil = kOffDiagonalCoil;
      centre -= baseline / 2;
      x = baseline.normalized();
    }
  }
  const Transform to_device = dewar_to_device();
  channel.grade = sensor.grade;
  channel.position = to_device * centre;
  channel.axes << x, normal.cross(x), normal;
  channel.axes = to_device.linear() * channel.axes;
}

// A reference that was not saved is left out, as MNE leaves it out.
Compensation compensation_of(int grade, const Header& header,
                             const std::vector<Channel>& channels) {
  const NameIndex index(names_of(channels));
  std::map<Index, std::map<Index, double>> weights;  // by channel, and then by reference
  std::map<Index, Index> columns;
  Compensation compensation{.grade = grade};
  for (const Balance& balance : header.balances) {
    const auto channel = index.find(balance.channel);
    if (balance.grade != grade || !channel) continue;
    for (const auto& [name, weight] : balance.weights) {
      const auto reference = index.find(name);
      if (!reference) continue;
      const auto [column, is_new] = columns.emplace(*reference, std::ssize(columns));
      if (is_new) compensation.references.push_back(channels[*reference].name);
      weights[*channel][column->second] =
          weight * channels[*channel].calibration / channels[*reference].calibration;
    }
  }
  compensation.weights = Matrix::Zero(std::ssize(weights), std::ssize(columns));
  for (const auto& [channel, row] : weights) {
    for (const auto& [column, weight] : row)
      compensation.weights(std::ssize(compensation.channels), column) = weight;
    compensation.channels.push_back(channels[channel].name);
  }
  return compensation;
}

}  // namespace

Transform dewar_to_device() {
  const double half = std::sqrt(0.5);
  Transform transform = Transform::Identity();
  transform.linear() << half, -half, 0, half, half, 0, 0, 0, 1;
  transform.translation().z() = 0.19;
  return transform;
}

MeasurementInfo describe_sensors(const Header& header, Diagnostics& diagnostics) {
  MeasurementInfo info{
      .sample_rate = header.sample_rate, .highpass = header.highpass, .lowpass = header.lowpass};
  Names unusable;
  for (const Sensor& sensor : header.sensors) {
    Channel channel{.name = sensor.name, .calibration = has_gain(sensor) ? 1 / sensor.gain : 1};
    if (sensor.kind == Sensor::kMeg || sensor.kind == Sensor::kReferenceMagnetometer ||
        sensor.kind == Sensor::kReferenceGradiometer) {
      if (has_gain(sensor) && has_coil(sensor)) {
        set_coil(sensor, channel);
      } else {
        unusable.push_back(sensor.name);
      }
    } else if (sensor.kind == Sensor::kEeg && has_gain(sensor)) {
      channel.type = type_by_name(sensor.name);
    } else if (sensor.kind == Sensor::kTrigger) {
      channel.type = ChannelType::kTrigger;
    }
    info.channels.push_back(std::move(channel));
  }
  if (!unusable.empty()) {
    diagnostics += warning("channels-unusable", "The header gives no position or no gain for ",
                           listed(unusable), ". The other MEG channels are used.")
                       .on(unusable);
  }
  for (int grade = 1; grade <= 3; ++grade) {
    Compensation compensation = compensation_of(grade, header, info.channels);
    if (!compensation.channels.empty()) info.compensations.push_back(std::move(compensation));
  }
  return info;
}

}  // namespace qm::io::ctf
