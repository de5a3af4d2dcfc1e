#include "io/edf/samples.h"

#include <algorithm>
#include <numeric>

#include "io/edf/records.h"
#include "io/header_fields.h"

namespace qm::io::edf {
namespace {

using Values = std::vector<float>;

// Channels are rows of a column-major matrix, so each is written a tile at a time, within the
// cache.
constexpr std::int64_t kTileSamples = 256;

// BioSemi keeps the amplifier's state in the bits above a trigger's sixteen.
float trigger_code(double value) {
  constexpr double kCodes = 65536;
  const double whole = std::nearbyint(value);
  return static_cast<float>(whole - kCodes * std::floor(whole / kCodes));
}

// Little-endian integers in two's complement.
template <int Width>
void decode(Bytes bytes, const Scaling& scaling, float* values) {
  constexpr std::int32_t kSign = 1 << (8 * Width - 1);
  for (std::size_t at = 0; at < bytes.size(); at += Width) {
    std::int32_t stored = bytes[at] | bytes[at + 1] << 8;
    if constexpr (Width == 3) stored |= bytes[at + 2] << 16;
    const double value = scaling.gain * ((stored ^ kSign) - kSign) + scaling.offset;
    *values++ = scaling.is_trigger ? trigger_code(value) : static_cast<float>(value);
  }
}

// One signal's samples, which count from the file's first.
struct Track {
  const SampleReader& reader;
  Records& records;
  const Signal& signal;
  const Scaling& scaling;

  void stored(std::int64_t first, std::int64_t end, Values& values) const {
    check_limit(static_cast<double>(end - first), kMostHeldBytes / 16,
                "samples of a signal at once");
    values.resize(static_cast<std::size_t>(end - first));
    for (std::int64_t at = first; at < end;) {
      const std::int64_t within = at % signal.per_record;
      const std::int64_t count = std::min(signal.per_record - within, end - at);
      const Bytes bytes = records.bytes(signal, at / signal.per_record, within, count);
      (reader.header.width == 2 ? decode<2> : decode<3>)(bytes, scaling, &values[at - first]);
      at += count;
    }
  }

  // The last stored sample at or before a sample of the common rate, and the fraction beyond it.
  std::pair<std::int64_t, float> place_of(std::int64_t sample) const {
    const std::int64_t scaled = sample * signal.per_record;
    return {scaled / reader.per_record,
            static_cast<float>(scaled % reader.per_record) / static_cast<float>(reader.per_record)};
  }

  void resampled(std::int64_t first, std::int64_t end, Values& values) const {
    const bool is_slower = signal.per_record < reader.per_record;
    // A mean is centred on its sample, so that it delays nothing.
    const std::int64_t reach = scaling.is_trigger ? 0 : signal.per_record / reader.per_record / 2;
    const std::int64_t from = std::max<std::int64_t>(place_of(first).first - reach, 0);
    Values source;
    stored(from, std::min(place_of(end).first + 2, reader.header.records * signal.per_record),
           source);
    const auto at = [&](std::int64_t sample) {
      return source.begin() + std::clamp<std::int64_t>(sample - from, 0, std::ssize(source));
    };
    values.clear();
    for (std::int64_t sample = first; sample < end; ++sample) {
      const auto [before, fraction] = place_of(sample);
      if (scaling.is_trigger) {
        const std::int64_t next = is_slower ? before + 1 : place_of(sample + 1).first;
        values.push_back(*std::max_element(at(before), at(next)));
      } else if (reach == 0) {
        values.push_back(*at(before) + fraction * (*(at(before + 2) - 1) - *at(before)));
      } else {
        const auto left = at(before - reach);
        const auto right = at(before + reach + 1);
        values.push_back(static_cast<float>(std::accumulate(left, right, 0.0) / (right - left)));
      }
    }
  }
};

}  // namespace

void SampleReader::operator()(Index first, const Indices& rows, Eigen::Ref<MatrixF> into) const {
  Records records(file, header);
  // Some writers put a whole recording in one record. Its signals are then fetched one by one.
  const bool holds_records = header.record_bytes <= kFetchedBytes;
  const std::int64_t block =
      std::max<std::int64_t>(kFetchedBytes * per_record / header.record_bytes, 1);
  const std::int64_t tile = holds_records ? kTileSamples : block;
  const std::int64_t end = first + into.cols();
  Values values;
  for (std::int64_t from = first; from < end; from += block) {
    const std::int64_t to = std::min(from + block, end);
    if (holds_records) records.hold(from / per_record, (to - 1) / per_record + 1);
    for (std::int64_t at = from; at < to; at += tile) {
      const std::int64_t until = std::min(at + tile, to);
      for (Index r = 0; r < std::ssize(rows); ++r) {
        const Track track{*this, records, header.signals[rows[r]], scalings[rows[r]]};
        if (track.signal.per_record == per_record) {
          track.stored(at, until, values);
        } else {
          track.resampled(at, until, values);
        }
        const auto column = static_cast<Index>(at - first);
        for (Index s = 0; s < std::ssize(values); ++s) into(r, column + s) = values[s];
      }
    }
  }
}

}  // namespace qm::io::edf
