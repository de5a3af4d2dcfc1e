#include "io/fif/info.h"

#include <map>

#include "head/name_index.h"
#include "io/fif/codes.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kChannelRecord = 96;
constexpr std::size_t kNameOffset = 80;

Vec3 point_at(Bytes bytes, std::size_t offset) {
  return {float_at(bytes, offset), float_at(bytes, offset + 4), float_at(bytes, offset + 8)};
}

ChannelType channel_type(int kind, int coil, int unit) {
  switch (kind) {
    case kMegChannel:
      return unit == kTeslaPerMetre ? ChannelType::kGradiometer : ChannelType::kMagnetometer;
    case kEegChannel:
      if (coil == kCurrentDensityCoil || unit == kVoltPerSquareMetre)
        return ChannelType::kCurrentDensity;
      return coil == kBipolarCoil ? ChannelType::kBipolar : ChannelType::kEeg;
    case kReferenceChannel:
      return ChannelType::kReference;
    case kEogChannel:
      return ChannelType::kEog;
    case kEcgChannel:
      return ChannelType::kEcg;
    case kTriggerChannel:
      return ChannelType::kTrigger;
    default:
      return ChannelType::kOther;
  }
}

Channel read_channel(Bytes record) {
  if (record.size() < kChannelRecord) throw damaged("a channel record is too short");
  const auto coil = static_cast<std::uint32_t>(int_at(record, 20));
  Channel channel{.name = decode_text(record.subspan(kNameOffset, kChannelRecord - kNameOffset)),
                  .type = channel_type(int_at(record, 8), int_at(record, 20), int_at(record, 72)),
                  .coil = static_cast<int>(coil & 0xFFFFU),
                  .grade = static_cast<int>(coil >> 16U),
                  .position = point_at(record, 24),
                  .calibration = float_at(record, 16),
                  .range = float_at(record, 12)};
  for (Index axis = 0; axis < 3; ++axis) channel.axes.col(axis) = point_at(record, 36 + 12 * axis);
  return channel;
}

std::vector<Channel> read_channel_records(const Block& block) {
  std::vector<Channel> channels;
  for (const Tag& found : block.tags) {
    if (found.kind != tag::kChannel) continue;
    channels.push_back(read_channel(found.data));
    check_limit(static_cast<double>(channels.size()), limit::kChannels, "or more channels");
  }
  return channels;
}

void read_digitizer(const Block& block, MeasurementInfo& info) {
  const Block* digitizer = block.first(block::kDigitizer);
  if (digitizer == nullptr || digitizer->integer_or(tag::kFrame, frame::kHead) != frame::kHead)
    return;
  std::map<int, Vec3> fiducials;
  std::vector<double> shape;
  for (const Tag& found : digitizer->tags) {
    if (found.kind != tag::kPoint && found.kind != tag::kPointString) continue;
    const int kind = int_at(found.data, 0);
    const std::size_t first = found.kind == tag::kPoint ? 8 : 12;
    for (std::size_t at = first; at + 12 <= found.data.size(); at += 12) {
      const Vec3 point = point_at(found.data, at);
      if (!point.allFinite()) continue;
      if (kind == kFiducialPoint) fiducials[int_at(found.data, 4)] = point;
      if (kind == kShapePoint) shape.insert(shape.end(), point.begin(), point.end());
    }
    check_limit(static_cast<double>(shape.size()) / 3, limit::kTags, "or more head-shape points");
  }
  info.head_shape = Eigen::Map<const Points>(shape.data(), 3, std::ssize(shape) / 3);
  if (fiducials.contains(1) && fiducials.contains(2) && fiducials.contains(3)) {
    info.fiducials.resize(3, 3);
    info.fiducials << fiducials[1], fiducials[2], fiducials[3];
  }
}

// Uncalibrated weights relate stored numbers, and are scaled here to relate fields.
void calibrate(Compensation& compensation, const std::vector<Channel>& channels) {
  const NameIndex index(names_of(channels));
  const auto factor = [&](const std::string& name) {
    const auto c = index.find(name);
    return c ? channels[*c].calibration * channels[*c].range : 1.0;
  };
  Matrix& weights = compensation.weights;
  for (Index r = 0; r < weights.rows(); ++r) weights.row(r) *= factor(compensation.channels[r]);
  for (Index c = 0; c < weights.cols(); ++c) weights.col(c) /= factor(compensation.references[c]);
}

std::vector<Compensation> read_compensations(const Block& info,
                                             const std::vector<Channel>& channels) {
  // CTF names its grades "G1BR", "G2BR" and "G3BR".
  const std::map<int, int> grades{{1, 1},          {2, 2},          {3, 3},
                                  {0x47314252, 1}, {0x47324252, 2}, {0x47334252, 3}};
  std::vector<Compensation> compensations;
  for (const Block* block : info.all(block::kCompensation)) {
    const auto grade = grades.find(block->integer_or(tag::kCompensationKind, 0));
    const Block* named = block->first(block::kNamedMatrix);
    if (grade == grades.end() || named == nullptr || compensations.size() >= grades.size())
      continue;
    Compensation compensation{grade->second,
                              named->require(tag::kRowNames, "compensated channels").names(),
                              named->require(tag::kColumnNames, "reference channels").names(),
                              named->require(tag::kCompensation, "compensation weights").matrix()};
    if (compensation.weights.rows() != std::ssize(compensation.channels) ||
        compensation.weights.cols() != std::ssize(compensation.references)) {
      throw damaged("the compensation weights do not match their channels");
    }
    restore_long_names(compensation.channels, info);
    restore_long_names(compensation.references, info);
    if (block->integer_or(tag::kCompensationCalibrated, 0) == 0) calibrate(compensation, channels);
    compensations.push_back(std::move(compensation));
  }
  return compensations;
}

}  // namespace

std::vector<Channel> read_channels(const Block& block) {
  std::vector<Channel> channels = read_channel_records(block);
  const std::vector<const Block*> extended = block.all(block::kChannel);
  for (std::size_t c = 0; c < std::min(extended.size(), channels.size()); ++c) {
    channels[c].name = extended[c]->text_or(tag::kFullChannelName, channels[c].name);
  }
  return channels;
}

void restore_long_names(Names& names, const Block& info) {
  if (info.first(block::kChannel) == nullptr) return;
  const Names cut = names_of(read_channel_records(info));
  const Names full = names_of(read_channels(info));
  for (std::string& name : names) {
    const auto found = std::find(cut.begin(), cut.end(), name);
    if (found != cut.end()) name = full[found - cut.begin()];
  }
}

Names read_bad_channels(const Block& block) {
  const Block* bads = block.first(block::kBadChannels);
  const Tag* names = bads == nullptr ? nullptr : bads->find(tag::kChannelNames);
  return names == nullptr ? Names() : names->names();
}

std::vector<Projector> read_projectors(const Block& block) {
  std::vector<Projector> projectors;
  Index vectors = 0;
  for (const Block* item : block.all(block::kProjector)) {
    Projector projector{item->text_or(tag::kComment, item->text_or(tag::kName, "unnamed")),
                        item->require(tag::kProjectorChannels, "a projector's channels").names(),
                        item->require(tag::kProjectorVectors, "a projector's vectors").matrix(),
                        item->integer_or(tag::kProjectorKind, 0) == kReferenceProjector};
    if (projector.vectors.cols() == std::ssize(projector.channels))
      projector.vectors.transposeInPlace();
    if (projector.vectors.rows() != std::ssize(projector.channels) ||
        !projector.vectors.allFinite()) {
      throw damaged("the projector ", projector.name, " does not match its channels");
    }
    vectors += projector.vectors.cols();
    check_limit(static_cast<double>(vectors), limit::kProjectorVectors,
                "or more projection vectors");
    projectors.push_back(std::move(projector));
  }
  return projectors;
}

std::optional<Transform> read_transform(const Block& block, int from, int to) {
  for (const Tag& found : block.tags) {
    if (found.kind != tag::kTransform) continue;
    const std::pair frames{int_at(found.data, 0), int_at(found.data, 4)};
    if (frames != std::pair{from, to} && frames != std::pair{to, from}) continue;
    Transform transform = Transform::Identity();
    for (Index row = 0; row < 3; ++row)
      transform.linear().row(row) = point_at(found.data, 8 + 12 * row);
    transform.translation() = point_at(found.data, 44);
    if (!transform.matrix().allFinite() || std::abs(transform.linear().determinant()) < 1e-3) {
      throw damaged("a coordinate transform cannot be inverted");
    }
    return frames.first == from ? transform : transform.inverse();
  }
  return std::nullopt;
}

std::optional<Index> read_maxwell_rank(const Block& root) {
  for (const Block* block : root.all(block::kMaxwell)) {
    const Index order = block->integer_or(tag::kMaxwellOrder, 0);
    const Tag* used = block->find(tag::kMaxwellComponents);
    if (order < 1 || order > 30 || used == nullptr) continue;
    const Numbers flags = used->numbers();
    Index rank = 0;
    for (Index i = 0; i < std::min(flags.size(), order * (order + 2)); ++i)
      rank += flags[i] != 0 ? 1 : 0;
    if (rank > 0) return rank;
  }
  return std::nullopt;
}

MeasurementInfo read_info(const Block& block) {
  MeasurementInfo info;
  info.channels = read_channels(block);
  if (info.channels.empty() ||
      block.integer_or(tag::kChannelCount, 0) != std::ssize(info.channels)) {
    throw damaged("its list of channels is incomplete");
  }
  if (const Tag* rate = block.find(tag::kSampleRate)) info.sample_rate = rate->real();
  for (const auto& [kind, cutoff] :
       {std::pair{tag::kHighpass, &info.highpass}, {tag::kLowpass, &info.lowpass}}) {
    const Tag* found = block.find(kind);
    if (found != nullptr && found->numbers().size() > 0 && found->numbers()[0] > 0)
      *cutoff = found->numbers()[0];
  }
  info.bads = read_bad_channels(block);
  restore_long_names(info.bads, block);
  info.projectors = read_projectors(block);
  for (Projector& projector : info.projectors) restore_long_names(projector.channels, block);
  info.compensations = read_compensations(block, info.channels);
  read_digitizer(block, info);

  info.device_to_head = read_transform(block, frame::kDevice, frame::kHead);
  if (const Block* fit = block.first(block::kHpiResult); fit != nullptr && !info.device_to_head) {
    info.device_to_head = read_transform(*fit, frame::kDevice, frame::kHead);
  }
  return info;
}

}  // namespace qm::io::fif
