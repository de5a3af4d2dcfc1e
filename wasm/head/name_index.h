#pragma once

#include <map>

#include "head/recording.h"
#include "support/error.h"

namespace qm {

// Finds channels by name: as spelt if possible, and otherwise without regard to spaces.
class NameIndex {
 public:
  explicit NameIndex(const Names& names) {
    for (Index i = 0; i < std::ssize(names); ++i) {
      exact_.emplace(names[i], i);
      loose_.emplace(channel_key(names[i]), i);
    }
  }

  std::optional<Index> find(const std::string& name) const {
    if (const auto found = exact_.find(name); found != exact_.end()) return found->second;
    if (const auto found = loose_.find(channel_key(name)); found != loose_.end())
      return found->second;
    return std::nullopt;
  }
  bool has(const std::string& name) const { return find(name).has_value(); }

  // For a name that the user gave. `purpose` is what was to be done with it, such as "exclude".
  Index require(const std::string& name, const char* purpose) const {
    if (const auto place = find(name)) return *place;
    throw InputError("There is no channel \"", name, "\" to ", purpose, ". Check its spelling.");
  }

  // For channels that are known to be present.
  Indices places_of(const std::vector<Channel>& channels) const {
    Indices places;
    for (const Channel& channel : channels) places.push_back(find(channel.name).value_or(0));
    return places;
  }

 private:
  std::map<std::string, Index> exact_;
  std::map<std::string, Index> loose_;
};

}  // namespace qm
