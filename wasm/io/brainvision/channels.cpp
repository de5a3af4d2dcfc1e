#include "io/brainvision/channels.h"

#include "io/channel_kinds.h"
#include "io/header_fields.h"

namespace qm::io::brainvision {
namespace {

// From a key such as "ch12", counting from 0.
std::optional<Index> row_of(const Entry& entry, Index channels) {
  const double number =
      entry.key.starts_with("ch") ? decimal_in(entry.key.substr(2)).value_or(0) : 0;
  if (number < 1 || number > static_cast<double>(channels)) return std::nullopt;
  return static_cast<Index>(number) - 1;
}

// From "name,reference,resolution,unit". Returns the channel's scale.
double read_channel(const std::string& value, Channel& channel) {
  const Names fields = fields_of(value, 4);
  if (!fields[0].empty()) channel.name = fields[0];
  channel.type = type_by_name(channel.name);
  const double resolution =
      without_blanks(fields[2]).empty()
          ? 1
          : required_decimal(fields[2], text("the resolution of ", channel.name));
  if (channel.type == ChannelType::kTrigger) return resolution;

  std::string unit(without_blanks(fields[3]));
  if (unit.starts_with("\u00C2")) unit.erase(0, 2);  // a "µ" in UTF-8, within Latin-1 text
  if (const std::optional<double> volts = volts_in(unit.empty() ? "uV" : unit))
    return resolution * *volts;
  if (channel.is_eeg()) {
    const bool is_density = unit.find("V/m") != std::string::npos;
    channel.type = is_density ? ChannelType::kCurrentDensity : ChannelType::kOther;
  }
  return unit == "uS" || unit == "\u00B5S" ? 1e-6 * resolution : resolution;
}

// From "radius,theta,phi": in mm, and in degrees from the vertex and from the right ear.
Vec3 position_from(const std::string& value) {
  constexpr double kIdealRadius = 95;  // mm, for the radius 1 that stands for an ideal sphere
  const Names fields = fields_of(value, 3);
  const auto number = [&](int i) { return decimal_in(fields[i]).value_or(0); };
  const double radius = 1e-3 * (number(0) == 1 ? kIdealRadius : number(0));
  const double theta = number(1) / 180 * M_PI;
  const double phi = number(2) / 180 * M_PI;
  return radius *
         Vec3(std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta));
}

// The comment's tables have two or more spaces between their cells.
std::vector<std::string_view> cells_of(std::string_view row) {
  constexpr std::size_t kMostCells = 16;
  std::vector<std::string_view> cells;
  for (row = without_blanks(row); !row.empty() && cells.size() < kMostCells;) {
    cells.push_back(row.substr(0, row.find("  ")));
    row = without_blanks(row.substr(cells.back().size()));
  }
  return cells;
}

}  // namespace

VectorF read_channels(const Sections& header, MeasurementInfo& info) {
  const double stated = header.count(kCommon, "numberofchannels");
  if (stated == 0) throw damaged("the header does not count the channels");
  check_limit(stated, kMostChannels, "channels");
  const auto count = static_cast<Index>(stated);
  info.channels.resize(count);
  VectorF scales(count);
  for (const Entry& entry : header.entries("channel infos")) {
    const std::optional<Index> row = row_of(entry, count);
    if (!row) throw damaged("the header counts ", count, " channels, and lists others");
    info.channels[*row].name = text(*row + 1);
    scales[*row] = static_cast<float>(read_channel(entry.value, info.channels[*row]));
  }
  for (Index row = 0; row < count; ++row) {
    if (info.channels[row].name.empty()) throw damaged("the header lacks channel ", row + 1);
  }
  for (const Entry& entry : header.entries("coordinates")) {
    const std::optional<Index> row = row_of(entry, count);
    if (!row || !info.channels[*row].is_eeg()) continue;
    info.channels[*row].position = position_from(entry.value);
    // The origin is the centre of the cap, well above the ears.
    if (info.channels[*row].is_placed()) info.in_head_frame = false;
  }
  return scales;
}

void read_filters(const Sections& header, MeasurementInfo& info) {
  double highpass = 0;
  double lowpass = info.sample_rate / 2;
  const auto lines = split_at(header.comment(), '\n', 4 * kMostChannels);
  for (std::size_t at = 0; at + 1 < lines.size(); ++at) {
    if (!lines[at].starts_with('#')) continue;
    // The first channel speaks for all.
    const auto headings = cells_of(lines[at]);
    const auto cells = cells_of(lines[at + 1]);
    for (std::size_t c = 0; c < std::min(headings.size(), cells.size()); ++c) {
      const double value = decimal_in(cells[c]).value_or(0);
      if (value <= 0) continue;
      const double hertz = headings[c].ends_with("[s]") ? 1 / (2 * M_PI * value) : value;
      if (headings[c].starts_with("Low Cutoff")) highpass = std::max(highpass, hertz);
      if (headings[c].starts_with("High Cutoff")) lowpass = std::min(lowpass, hertz);
    }
  }
  set_band(highpass, lowpass, info);
}

}  // namespace qm::io::brainvision
