#include "head/montage.h"

#include <array>
#include <cctype>
#include <set>

namespace qm {
namespace {

// The electrode and its reference, in capitals, without a leading "EEG" or any punctuation.
std::pair<std::string, std::string> split_label(const std::string& channel) {
  std::array<std::string, 2> parts;
  std::size_t part = 0;
  for (const char letter : channel) {
    const auto code = static_cast<unsigned char>(letter);
    if (std::isalnum(code) != 0) parts[part] += static_cast<char>(std::toupper(code));
    if (parts[0] == "EEG") parts[0].clear();
    if ((letter == '-' || letter == ':') && !parts[0].empty()) part = 1;
  }
  return {parts[0], parts[1]};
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

}  // namespace

std::optional<Index> Montage::find(const std::string& channel) const {
  return place_of(split_label(channel).first, electrodes);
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
