#include "io/ctf/res4.h"

#include <algorithm>
#include <cstring>

#include "head/raw.h"

namespace qm::io::ctf {
namespace {

// Big-endian fields, by their offset in a record.
class Record {
 public:
  explicit Record(Bytes bytes) : bytes_(bytes) {}

  // Removes the first `length` bytes, and returns them.
  Record take(std::size_t length) {
    const Record taken(part(0, length));
    bytes_ = bytes_.subspan(length);
    return taken;
  }

  int int16(std::size_t at) const { return static_cast<std::int16_t>(bits(at, 2)); }
  int int32(std::size_t at) const { return static_cast<std::int32_t>(bits(at, 4)); }
  int count(std::size_t at) const { return static_cast<int>(bits(at, 2)); }
  double real(std::size_t at) const {
    const std::uint64_t stored = bits(at, 8);
    double value = 0;
    std::memcpy(&value, &stored, sizeof value);
    return value;
  }
  Vec3 point(std::size_t at) const { return {real(at), real(at + 8), real(at + 16)}; }
  std::string label(std::size_t at, std::size_t length) const {
    const Bytes field = part(at, length);
    return decode_saved_text(field.first(std::find(field.begin(), field.end(), 0) - field.begin()));
  }

 private:
  Bytes part(std::size_t at, std::size_t length) const {
    if (at > bytes_.size() || length > bytes_.size() - at) throw truncated();
    return bytes_.subspan(at, length);
  }
  std::uint64_t bits(std::size_t at, std::size_t length) const {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : part(at, length)) value = value << 8U | byte;
    return value;
  }

  Bytes bytes_;
};

constexpr std::size_t kSetupBytes = 1844, kFilterBytes = 18, kNameBytes = 32, kSensorBytes = 1328,
                      kCoilBytes = 80, kBalanceBytes = 1992, kReferenceNameBytes = 31;
constexpr int kMostReferences = 50;  // that a record has room for

void read_filters(Record& rest, Header& header) {
  constexpr int kLowpass = 1;
  constexpr int kHighpass = 2;
  for (int left = rest.take(2).count(0); left > 0; --left) {
    const Record filter = rest.take(kFilterBytes);
    rest.take(sizeof(double) * filter.count(16));
    const double frequency = filter.real(0);
    if (std::isnan(frequency) || frequency <= 0 || frequency >= header.sample_rate) continue;
    if (filter.int32(12) == kLowpass) header.lowpass = frequency;
    if (filter.int32(12) == kHighpass) header.highpass = frequency;
  }
}

Sensor read_sensor(std::string name, const Record& record) {
  return {.name = std::move(name),
          .kind = record.int16(0),
          .grade = record.int16(42),
          .gain = record.real(8) * record.real(16),
          .is_reversed = record.real(8) > 0,
          .coils = {kCentimetre * record.point(48), kCentimetre * record.point(48 + kCoilBytes)},
          .normal = record.point(80)};
}

// Of the sets of weights, those named G1BR, G2BR and G3BR are the three grades.
void read_balances(Record& rest, Header& header) {
  constexpr std::size_t kNames = 42;
  constexpr std::size_t kWeights = kNames + kMostReferences * kReferenceNameBytes;
  for (int left = rest.take(2).count(0); left > 0; --left) {
    const Record record = rest.take(kBalanceBytes);
    const std::string set = record.label(32, 4);
    if (set != "G1BR" && set != "G2BR" && set != "G3BR") continue;
    Balance balance{.grade = set[1] - '0', .channel = record.label(0, kNameBytes)};
    if (record.count(40) > kMostReferences) throw damaged("a channel has too many references");
    for (int i = 0; i < record.count(40); ++i) {
      const double weight = record.real(kWeights + sizeof(double) * i);
      if (!std::isfinite(weight)) throw damaged("a compensation weight is not a number");
      balance.weights.emplace_back(
          record.label(kNames + kReferenceNameBytes * i, kReferenceNameBytes), weight);
    }
    header.balances.push_back(std::move(balance));
  }
}

}  // namespace

Header read_header(const File& res4) {
  const Buffer bytes = res4.read(0, res4.size);
  Record rest(bytes);
  const Record setup = rest.take(kSetupBytes);
  Header header{.averages = setup.int16(776),
                .trials = setup.count(1312),
                .trial_samples = setup.int32(1288),
                .pretrigger_samples = setup.int32(1316),
                .sample_rate = setup.real(1296)};
  const int channels = setup.count(1292);
  check_limit(channels, kMostChannels, "channels");
  if (channels == 0 || header.trial_samples < 1) throw damaged("it has no channel or no sample");
  check_limit(static_cast<double>(header.trials) * static_cast<double>(header.trial_samples),
              kMostSamples, "samples");
  if (std::isnan(header.sample_rate) || header.sample_rate < 1 || header.sample_rate > 1e7)
    throw damaged("it has no plausible sample rate");

  rest.take(static_cast<std::uint32_t>(setup.int32(1836)));  // the run's description
  read_filters(rest, header);
  const Record names = rest.take(kNameBytes * channels);
  for (int c = 0; c < channels; ++c) {
    header.sensors.push_back(
        read_sensor(names.label(kNameBytes * c, kNameBytes), rest.take(kSensorBytes)));
  }
  read_balances(rest, header);
  return header;
}

}  // namespace qm::io::ctf
