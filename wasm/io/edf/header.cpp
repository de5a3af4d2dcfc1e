#include "io/edf/header.h"

#include <algorithm>

#include "io/edf/edf.h"
#include "io/header_fields.h"

namespace qm::io::edf {
namespace {

// Of the header's fixed part, and of what it says about each signal.
constexpr std::size_t kPartBytes = 256;

// Fields are padded with spaces, though some writers end them with a zero.
std::string field_at(Bytes header, std::size_t at, std::size_t length) {
  const Bytes whole = header.subspan(at, length);
  const Bytes used(whole.begin(), std::find(whole.begin(), whole.end(), 0));
  return std::string(without_blanks(decode_saved_text(used)));
}

bool is_bdf(Bytes start) { return start[0] == 0xFF && field_at(start, 1, 7) == "BIOSEMI"; }

// The header has every signal's label, then every signal's transducer, and so on.
void read_signals(Bytes table, Header& header) {
  const std::size_t count = table.size() / kPartBytes;
  for (std::size_t s = 0; s < count; ++s) {
    const auto field = [&](std::size_t before, std::size_t length) {
      return field_at(table, before * count + s * length, length);
    };
    Signal signal{field(0, 16), field(96, 8), field(136, 80)};
    const double samples = required_count(field(216, 8), "a signal's count of samples");
    check_limit(samples, kMostSamples, "samples in one record");
    signal.per_record = static_cast<std::int64_t>(samples);
    signal.place = header.record_bytes;
    header.record_bytes += signal.per_record * header.width;
    if (signal.per_record == 0) continue;
    if (signal.label == "EDF Annotations" || signal.label == "BDF Annotations") {
      header.annotations.push_back(std::move(signal));
      continue;
    }
    const std::string range = text("the range of ", signal.label);
    signal.physical_min = required_decimal(field(104, 8), range);
    signal.physical_max = required_decimal(field(112, 8), range);
    signal.digital_min = required_decimal(field(120, 8), range);
    signal.digital_max = required_decimal(field(128, 8), range);
    header.signals.push_back(std::move(signal));
  }
}

// A recorder writes -1 or 0 at first, and the true count only if it is stopped properly.
void count_records(double stated, std::uint64_t file_bytes, Header& header) {
  header.records =
      (static_cast<std::int64_t>(file_bytes) - header.first_byte) / header.record_bytes;
  const auto held = static_cast<double>(header.records);
  if (held < std::max(stated, 1.0)) throw truncated();
  if (held == stated) return;
  header.diagnostics += note("length-from-size", "The header counts ", stated,
                             " records, as when a recording is not ", "stopped properly. All ",
                             header.records, " that the file holds were read.");
}

}  // namespace

bool recognizes(Bytes start, const File& /*file*/) {
  if (start.size() < 8) return false;
  if (is_bdf(start)) return true;
  // EDF's signature is a mere "0", with which a table or bare samples may start too.
  const Bytes fixed = start.first(std::min(start.size(), kPartBytes));
  if (start[0] != '0' || field_at(start, 0, 8) != "0") return false;
  if (std::find(fixed.begin(), fixed.end(), '\n') != fixed.end()) return false;
  return fixed.size() < kPartBytes || decimal_in(field_at(fixed, 184, 8)).has_value();
}

Header read_header(const File& file) {
  const Buffer fixed = file.read(0, kPartBytes);
  Header header;
  header.width = is_bdf(fixed) ? 3 : 2;
  const std::string variant = field_at(fixed, 192, 44);
  header.is_plus = variant.starts_with("EDF+") || variant.starts_with("BDF+");
  header.has_gaps = header.is_plus && variant[4] == 'D';
  header.record_seconds = required_decimal(field_at(fixed, 244, 8), "the duration of a record");

  const double count = required_count(field_at(fixed, 252, 4), "the count of signals");
  check_limit(count, kMostChannels, "channels");
  const std::size_t table_bytes = static_cast<std::size_t>(count) * kPartBytes;
  header.first_byte = static_cast<std::int64_t>(kPartBytes + table_bytes);
  if (decimal_in(field_at(fixed, 184, 8)) != static_cast<double>(header.first_byte))
    throw damaged("the header's length does not fit its ", count, " signals");
  read_signals(file.read(kPartBytes, table_bytes), header);
  if (header.record_bytes == 0) throw damaged("it has no signals");
  count_records(required_decimal(field_at(fixed, 236, 8), "the count of records"), file.size,
                header);
  return header;
}

}  // namespace qm::io::edf
