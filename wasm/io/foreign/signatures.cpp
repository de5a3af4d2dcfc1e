// Bare samples (.eeg, .fdt) come here too, and must match nothing: no test rests on a byte or two.
#include "io/foreign/signatures.h"

#include <algorithm>
#include <cctype>

#include "io/header_fields.h"

namespace qm::io::foreign {
namespace {

using namespace std::string_view_literals;

bool has_at(Bytes bytes, std::size_t at, std::string_view mark) {
  return at + mark.size() <= bytes.size() &&
         std::equal(mark.begin(), mark.end(), bytes.begin() + at,
                    [](char a, std::uint8_t b) { return static_cast<std::uint8_t>(a) == b; });
}

// 0 past the end.
std::uint64_t big_endian(Bytes bytes, std::size_t at, std::size_t width) {
  std::uint64_t value = 0;
  if (at + width > bytes.size()) return 0;
  for (const std::uint8_t byte : bytes.subspan(at, width)) value = value * 256 + byte;
  return value;
}

// A directory of 16-byte entries. The first is its own, and the second starts where it ends.
bool is_kit(Bytes start) {
  if (start.size() < 32 || !has_at(start, 0, "\0\0\0\0\x10\0\0\0"sv)) return false;
  return start[8] > 0 && start[16] + 256 * start[17] == 16 * start[8];
}

// The header comes last, and the last eight bytes point to it, to within a multiple of eight.
bool is_bti_samples(const File& file) {
  if (file.size < 16) return false;
  const std::uint64_t pointer = big_endian(file.read(file.size - 8, 8), 0, 8);
  const std::initializer_list<std::uint64_t> places{pointer, pointer & 0x7FFFFFFFU};
  return std::any_of(places.begin(), places.end(), [&](std::uint64_t place) {
    return place <= file.size - 16 && has_at(file.read((place + 7) / 8 * 8, 8), 2, "Bts\0"sv);
  });
}

// Both start with their version, 1, and always have these names.
bool is_bti_side_file(Bytes start, const std::string& name) {
  return (name == "config" && big_endian(start, 0, 2) == 1) ||
         (name == "hs_file" && big_endian(start, 0, 4) == 1);
}

// A version from 2 to 7, and then the year, month, day, hour, minute, second and millisecond.
bool is_egi_binary(Bytes start) {
  const auto within = [&](std::size_t at, std::size_t width, unsigned least, unsigned most) {
    const std::uint64_t value = big_endian(start, at, width);
    return value >= least && value <= most;
  };
  return within(0, 4, 2, 7) && within(4, 2, 1900, 2200) && within(6, 2, 0, 12) &&
         within(8, 2, 0, 31) && within(10, 2, 0, 24) && within(12, 2, 0, 60) &&
         within(14, 2, 0, 60) && within(16, 4, 0, 1000);
}

bool is_in_egi_folder(Bytes start, const std::string& name) {
  if (name.starts_with("signal") && name.ends_with(".bin")) return has_at(start, 0, "\x01\0\0\0"sv);
  const std::string opening(start.begin(), start.end());
  return opening.find("xmlns=\"http://www.egi.com/") != std::string::npos;
}

bool is_text(Bytes start) {
  return std::all_of(start.begin(), start.end(),
                     [](std::uint8_t byte) { return byte >= ' ' || std::isspace(byte) != 0; });
}

// A comment line names the columns, among them the moment's Qx.
bool is_dipole_list(const std::string& opening) {
  for (const std::string_view line : split_at(opening, '\n', opening.size())) {
    if (!line.starts_with('#')) continue;
    std::string words = lower_case(text(line, " "));
    std::replace_if(
        words.begin(), words.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, ' ');
    if (words.find(" qx ") != std::string::npos) return true;
  }
  return false;
}

bool has_heading(const std::string& opening) {
  const std::size_t end = opening.find_first_not_of('#');
  return end > 0 && end < opening.size() - 1 && opening[end] == ' ' &&
         std::isspace(static_cast<unsigned char>(opening[end + 1])) == 0;
}

// It has no signature, but its counts of vertices and samples give its size.
bool is_source_estimate(Bytes start, const File& file) {
  const std::uint64_t vertices = big_endian(start, 8, 4);
  const std::uint64_t header = 16 + 4 * vertices;
  if (header > file.size) return false;
  const auto samples = static_cast<double>(big_endian(file.read(header - 4, 4), 0, 4));
  return 4 * static_cast<double>(vertices) * samples == static_cast<double>(file.size - header);
}

}  // namespace

std::optional<System> system_of(Bytes start, const File& file) {
  const std::string name = lower_case(file.name);
  if (has_at(start, 0, "MATLAB 7.3 MAT-file")) return System::kMatlab73;
  if ((has_at(start, 0, "RIFF") && has_at(start, 8, "CNT ")) ||
      (has_at(start, 0, "RF64") && has_at(start, 12, "CNT ")))
    return System::kAnt;
  if (has_at(start, 0, "Version 3.0\0"sv)) return System::kNeuroscan;
  if (is_kit(start)) return System::kKit;
  if (is_egi_binary(start)) return System::kEgiBinary;
  if (is_in_egi_folder(start, name)) return System::kEgiFolder;
  if (is_bti_side_file(start, name)) return System::kBtiSideFile;
  if (is_bti_samples(file)) return System::kBtiSamples;
  // Other programs write Neuroscan's format without its first words, and Curry's is bare samples.
  if (name.ends_with(".cnt")) return System::kNeuroscan;
  if (name.ends_with(".cdt")) return System::kCurry;
  return std::nullopt;
}

std::optional<std::string> description_of(Bytes start, const File& file) {
  if (is_text(start)) {
    const std::string opening = decode_saved_text(start);
    const std::string_view content = without_blanks(opening);
    if (is_dipole_list(opening)) return "a list of fitted dipoles (DIP)";
    if (content.starts_with('{') || content.starts_with('[')) return "a JSON file";
    if (opening.starts_with('#') && has_heading(opening)) return "a text document";
  }
  if (has_at(start, 0, "PK\x03\x04")) return "a zip archive, which needs unpacking";
  if (is_source_estimate(start, file)) return "a source estimate (STC)";
  return std::nullopt;
}

}  // namespace qm::io::foreign
