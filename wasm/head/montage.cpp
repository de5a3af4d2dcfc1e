#include "head/montage.h"

#include <array>
#include <cctype>
#include <map>
#include <set>

namespace qm {
namespace {

// A numbered cap is known by having most of its numbers: analyses often drop the lowest third.
constexpr double kLeastShareOfCap = 0.6;
constexpr Index kFewestStandardNames = 3;

// The electrode and its reference, in capitals, without a leading "EEG", any punctuation, or the
// zeros that pad a number.
std::pair<std::string, std::string> split_label(const std::string& channel) {
  std::array<std::string, 2> parts;
  std::size_t part = 0;
  for (const char letter : channel) {
    const auto code = static_cast<unsigned char>(letter);
    if (std::isalnum(code) != 0) parts[part] += static_cast<char>(std::toupper(code));
    if (parts[0] == "EEG") parts[0].clear();
    if ((letter == '-' || letter == ':') && !parts[0].empty()) part = 1;
  }
  std::string& name = parts[0];
  const std::size_t digits = name.find_first_of("0123456789");
  while (digits != std::string::npos && digits + 1 < name.size() && name[digits] == '0')
    name.erase(digits, 1);
  return {name, parts[1]};
}

std::optional<Index> place_of(const std::string& key, const Names& electrodes) {
  for (Index e = 0; e < std::ssize(electrodes); ++e) {
    const std::string& name = electrodes[e];
    if (std::equal(name.begin(), name.end(), key.begin(), key.end(),
                   [](char a, char b) { return std::toupper(a) == b; }))
      return e;
  }
  return std::nullopt;
}

// Four electrodes of the 10-20 system were renamed.
std::string other_name(const std::string& key) {
  for (const auto& [old, now] : {std::pair{"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}}) {
    if (key == old) return now;
    if (key == now) return old;
  }
  return key;
}

}  // namespace

std::optional<Index> Montage::find(const std::string& channel) const {
  return place_of(split_label(channel).first, electrodes);
}

Namesakes Montage::namesakes(const Names& channels) const {
  constexpr Index kAmbiguous = -1;
  std::map<std::string, Index> exact;
  std::map<std::string, Index> loose;
  for (Index e = 0; e < std::ssize(electrodes); ++e) {
    exact.emplace(channel_key(electrodes[e]), e);
    const auto [entry, is_new] = loose.emplace(split_label(electrodes[e]).first, e);
    if (!is_new || entry->first.empty()) entry->second = kAmbiguous;
  }
  Namesakes pairs;
  for (Index c = 0; c < std::ssize(channels); ++c) {
    const std::string key = split_label(channels[c]).first;
    Index place = kAmbiguous;
    if (const auto same = exact.find(channel_key(channels[c])); same != exact.end()) {
      place = same->second;
    } else if (const auto like = loose.find(loose.contains(key) ? key : other_name(key));
               like != loose.end()) {
      place = like->second;
    }
    if (place == kAmbiguous) continue;
    pairs.channels.push_back(c);
    pairs.electrodes.push_back(place);
  }
  return pairs;
}

const Montage* layout_for(const Names& channels, const std::vector<Montage>& layouts) {
  const Montage* best = nullptr;
  Index most = 0;
  std::set<Index> known;
  for (const Montage& layout : layouts) {
    const Namesakes pairs = layout.namesakes(channels);
    known.insert(pairs.channels.begin(), pairs.channels.end());
    const double fewest = &layout == layouts.data()
                              ? std::min<Index>(kFewestStandardNames, std::ssize(channels))
                              : kLeastShareOfCap * static_cast<double>(layout.electrodes.size());
    if (static_cast<double>(pairs.count()) < fewest || pairs.count() < most) continue;
    if (best == nullptr || pairs.count() > most ||
        layout.electrodes.size() < best->electrodes.size())
      best = &layout;
    most = pairs.count();
  }
  // The layout must account for most of the names that any layout knows. Otherwise A1 and A2, among
  // sockets A1 to A16, would pass for the ears of the 10-05 system.
  return 2 * most > std::ssize(known) ? best : nullptr;
}

Names bipolar_names(const Names& channels, const Montage& layout) {
  const std::set<std::string> ears{"A1", "A2", "M1", "M2"};
  Names pairs;
  std::set<std::string> references;
  for (const std::string& channel : channels) {
    const auto [electrode, reference] = split_label(channel);
    if (!place_of(electrode, layout.electrodes) || !place_of(reference, layout.electrodes) ||
        ears.contains(reference))
      continue;
    pairs.push_back(channel);
    references.insert(reference);
  }
  const bool has_common_reference = references.size() == 1 && 2 * pairs.size() > channels.size();
  return has_common_reference ? Names() : pairs;
}

}  // namespace qm
