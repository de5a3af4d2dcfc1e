// A measurement's header.
#include <set>

#include "io/fif/tag_writer.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kLongestRecordName = 15;

struct ChannelCodes {
  int kind = 0;
  int coil = 0;
  int unit = 0;
};

ChannelCodes codes_of(const Channel& channel) {
  const int coil = channel.coil + channel.grade * 0x10000;
  switch (channel.type) {
    case ChannelType::kMagnetometer:
      return {kMegChannel, coil, kTesla};
    case ChannelType::kGradiometer:
      return {kMegChannel, coil, kTeslaPerMetre};
    case ChannelType::kReference:
      return {kReferenceChannel, coil, kTesla};
    case ChannelType::kEeg:
      return {kEegChannel, kElectrodeCoil, kVolt};
    case ChannelType::kBipolar:
      return {kEegChannel, kBipolarCoil, kVolt};
    case ChannelType::kCurrentDensity:
      return {kEegChannel, kCurrentDensityCoil, kVoltPerSquareMetre};
    case ChannelType::kTrigger:
      return {kTriggerChannel, 0, kVolt};
    case ChannelType::kEog:
      return {kEogChannel, 0, kVolt};
    case ChannelType::kEcg:
      return {kEcgChannel, 0, kVolt};
    default:
      return {kOtherChannel, 0, kNoUnit};
  }
}

// A record holds 15 characters, and only ASCII is read alike by all. A name that does not fit gets
// a stand-in that is no other channel's name.
Names record_names(const Names& whole) {
  std::set<std::string> taken(whole.begin(), whole.end());
  Names names = whole;
  for (std::string& name : names) {
    std::string plain = name;
    std::erase_if(plain, [](char letter) { return static_cast<std::uint8_t>(letter) >= 0x80; });
    if (plain == name && name.size() <= kLongestRecordName) continue;
    name = plain.substr(0, kLongestRecordName);
    for (int number = 0; name.empty() || !taken.insert(name).second; ++number) {
      const std::string suffix = text("-", number);
      name = plain.substr(0, kLongestRecordName - suffix.size()) + suffix;
    }
  }
  return names;
}

void put_channel(TagWriter& writer, const Channel& channel, Index number, std::string name) {
  const ChannelCodes codes = codes_of(channel);
  const bool has_coil = channel.is_meg() || channel.type == ChannelType::kReference;
  // An electrode's first axis would be read as the place of its reference.
  Matrix location = Matrix::Zero(3, 4);
  location.col(0) = channel.position;
  if (has_coil) location.rightCols(3) = channel.axes;
  if (!has_coil && channel.position.isZero()) location.setConstant(NAN);
  name.resize(kLongestRecordName + 1);
  writer.put(tag::kChannel, type::kChannel,
             Packer()
                 .ints({number, number, codes.kind})
                 .real(1)
                 .real(1)
                 .ints({codes.coil})
                 .columns(location)
                 .ints({codes.unit, 0})
                 .text(name));
}

void put_channels(TagWriter& writer, const std::vector<Channel>& channels) {
  const Names whole = names_of(channels);
  const Names cut = record_names(whole);
  writer.put_int(tag::kChannelCount, std::ssize(channels));
  for (Index c = 0; c < std::ssize(channels); ++c) put_channel(writer, channels[c], c + 1, cut[c]);
  if (cut == whole) return;
  for (const std::string& name : whole)
    writer.put_block(block::kChannel, [&] { writer.put_text(tag::kFullChannelName, name); });
}

void put_digitizer(TagWriter& writer, const MeasurementInfo& info) {
  const auto put_point = [&](int kind, Index number, const Vec3& point) {
    writer.put(tag::kPoint, type::kPoint, Packer().ints({kind, number}).columns(point));
  };
  writer.put_block(block::kDigitizer, [&] {
    for (Index p = 0; p < info.fiducials.cols(); ++p)
      put_point(kFiducialPoint, p + 1, info.fiducials.col(p));
    for (Index number = 0; const Channel& channel : info.channels) {
      if (channel.is_eeg() && channel.is_placed())
        put_point(kElectrodePoint, ++number, channel.position);
    }
    for (Index p = 0; p < info.head_shape.cols(); ++p)
      put_point(kShapePoint, p + 1, info.head_shape.col(p));
  });
}

void put_device_to_head(TagWriter& writer, const Transform& transform) {
  Packer record;
  record.ints({frame::kDevice, frame::kHead});
  for (const Transform& way : {transform, transform.inverse()})
    record.columns(way.linear().transpose()).columns(way.translation());
  writer.put(tag::kTransform, type::kTransform, record);
}

void put_compensation(TagWriter& writer, const Compensation& compensation) {
  constexpr int kGradeZero = 0x47304252;  // "G0BR", whose second letter is the grade
  writer.put_block(block::kCompensation, [&] {
    writer.put_int(tag::kCompensationKind, kGradeZero + compensation.grade * 0x10000);
    writer.put_int(tag::kCompensationCalibrated, 1);
    writer.put_block(block::kNamedMatrix, [&] {
      writer.put_int(tag::kRowCount, compensation.weights.rows());
      writer.put_int(tag::kColumnCount, compensation.weights.cols());
      writer.put_names(tag::kRowNames, compensation.channels);
      writer.put_names(tag::kColumnNames, compensation.references);
      writer.put_matrix(tag::kCompensation, compensation.weights);
    });
  });
}

// Of Maxwell filtering only the rank is known, which readers count from the components in use.
void put_maxwell_rank(TagWriter& writer, Index rank) {
  constexpr Index kUsualOrder = 8;
  Index order = kUsualOrder;
  while (order * (order + 2) < rank) ++order;
  Packer used;
  for (Index i = 0; i < order * (order + 2); ++i) used.ints({i < rank ? 1 : 0});
  writer.put_block(block::kHistory, [&] {
    writer.put_block(block::kHistoryRecord, [&] {
      writer.put_block(block::kMaxwell, [&] {
        writer.put_int(tag::kMaxwellOrder, order);
        writer.put(tag::kMaxwellComponents, type::kInt, used);
      });
    });
  });
}

}  // namespace

void put_bad_channels(TagWriter& writer, const Names& bads) {
  if (bads.empty()) return;
  writer.put_block(block::kBadChannels, [&] { writer.put_names(tag::kChannelNames, bads); });
}

// As not yet applied: applying one again does no harm.
void put_projectors(TagWriter& writer, const std::vector<Projector>& projectors) {
  if (projectors.empty()) return;
  writer.put_block(block::kProjectors, [&] {
    for (const Projector& projector : projectors) {
      writer.put_block(block::kProjector, [&] {
        writer.put_text(tag::kName, projector.name.empty() ? "unnamed" : projector.name);
        writer.put_int(tag::kProjectorKind,
                       projector.is_average_reference ? kReferenceProjector : kFieldProjector);
        writer.put_int(tag::kChannelCount, projector.vectors.rows());
        writer.put_int(tag::kProjectorCount, projector.vectors.cols());
        writer.put_names(tag::kProjectorChannels, projector.channels);
        writer.put_matrix(tag::kProjectorVectors, projector.vectors.transpose());
      });
    }
  });
}

void put_info(TagWriter& writer, const MeasurementInfo& info, double sample_rate) {
  put_digitizer(writer, info);
  if (info.device_to_head) put_device_to_head(writer, *info.device_to_head);
  writer.put_real(tag::kSampleRate, sample_rate);
  if (info.highpass > 0) writer.put_real(tag::kHighpass, info.highpass);
  if (info.lowpass > 0) writer.put_real(tag::kLowpass, info.lowpass);
  put_channels(writer, info.channels);
  put_bad_channels(writer, info.bads);
  put_projectors(writer, info.projectors);
  if (!info.compensations.empty()) {
    writer.put_block(block::kCompensations, [&] {
      for (const Compensation& one : info.compensations) put_compensation(writer, one);
    });
  }
  if (info.maxwell_rank) put_maxwell_rank(writer, *info.maxwell_rank);
}

}  // namespace qm::io::fif
