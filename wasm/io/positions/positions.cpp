#include "io/positions/positions.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "io/positions/listing.h"

namespace qm::io::positions {
namespace {

// Enough for 20,000 points of a head's shape.
constexpr std::uint64_t kLargestFile = 1 << 20;

std::optional<Listing> list_points(const File& file) {
  const std::string contents = decode_saved_text(file.read(0, file.size));
  if (contents.find('\0') != std::string::npos) return std::nullopt;
  for (const auto list : {list_bvef, list_elc, list_table}) {
    if (std::optional<Listing> listing = list(contents)) return listing;
  }
  return std::nullopt;
}

std::string letters_and_digits(const std::string& name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  return key;
}

// 0 for the left ear, 1 for the nasion and 2 for the right ear.
std::optional<Index> fiducial_named(const std::string& key) {
  static const std::map<std::string, Index> kPlaces{
      {"lpa", 0},    {"fidt9", 0},  {"fidlpa", 0},    {"leftear", 0},
      {"left", 0},   {"lhj", 0},    {"spmlpa", 0},    {"leftpreauricular", 0},
      {"nas", 1},    {"nasion", 1}, {"nz", 1},        {"fidnz", 1},
      {"fidnas", 1}, {"spmnas", 1}, {"fidnasion", 1}, {"na", 1},
      {"rpa", 2},    {"fidt10", 2}, {"fidrpa", 2},    {"rightear", 2},
      {"right", 2},  {"rhj", 2},    {"spmrpa", 2},    {"rightpreauricular", 2}};
  const auto found = kPlaces.find(key);
  return found == kPlaces.end() ? std::optional<Index>() : found->second;
}

bool names_head_shape(const std::string& key) {
  const std::string word = key.substr(0, key.find_first_of("0123456789"));
  return word == kHeadShape || word == "hsp" || word == "extra" || word == "headpoint" ||
         key == "ini" || key == "inion";
}

Points as_points(const std::vector<Vec3>& list) {
  Points points(3, std::ssize(list));
  for (Index p = 0; p < points.cols(); ++p) points.col(p) = list[p];
  return points;
}

Montage sort_points(const Listing& listing, const std::string& name) {
  Montage montage{.name = name, .has_known_axes = listing.has_known_axes};
  std::map<std::string, Vec3> seen;
  std::vector<Vec3> electrodes;
  std::vector<Vec3> shape;
  Points fiducials = Points::Constant(3, 3, NAN);
  for (const auto& [label, position] : listing.points) {
    if (!position.allFinite() || position.isZero(0)) continue;
    const std::string key = letters_and_digits(label);
    if (key == "total" || key == "sum" || key == "mean" || key == "average") continue;
    if (const std::optional<Index> place = fiducial_named(key)) {
      // Nz is an electrode of the 10-05 system too, and yields to a nasion by another name.
      if (key != "nz" || !fiducials.col(*place).allFinite()) fiducials.col(*place) = position;
    } else if (names_head_shape(key)) {
      shape.push_back(position);
    } else if (const auto [first, is_new] = seen.emplace(label, position); is_new) {
      montage.electrodes.push_back(label);
      electrodes.push_back(position);
    } else if (first->second != position) {
      throw InputError("The file gives ", label,
                       " two different positions. Keep one line for each electrode.");
    }
  }
  if (electrodes.empty()) {
    throw InputError(
        "No electrode in the file has a position. Leave it out, and standard positions are taken "
        "from the channels' names.");
  }
  check_limit(static_cast<double>(electrodes.size()), kMostChannels, "electrodes");
  montage.positions = as_points(electrodes);
  montage.head_shape = as_points(shape);
  if (fiducials.allFinite()) montage.fiducials = fiducials;
  return montage;
}

}  // namespace

bool recognizes(Bytes /*start*/, const File& file) {
  return file.size <= kLargestFile && list_points(file).has_value();
}

Contents read(const File& file, const Surroundings& /*around*/) {
  const Listing listing = list_points(file).value_or(Listing());
  if (!listing.fault.empty()) throw InputError(listing.fault);
  return sort_points(listing, file.name);
}

}  // namespace qm::io::positions
