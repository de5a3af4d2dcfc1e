#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <typeindex>
#include <vector>

namespace qm {

// Derived values, made when first asked for. A few of each type are kept, each under the numbers
// that it was made from. A reference holds until that many others of its type have been made.
class Cache {
 public:
  template <class T, class Make>
  T& get(const std::vector<double>& key, Make make) const {
    auto& kept = entries_[typeid(T)];
    for (const Entry& entry : kept) {
      if (entry.key == key) return *static_cast<T*>(entry.value.get());
    }
    const auto made = std::make_shared<T>(make());
    if (kept.size() == kMostOfType) kept.erase(kept.begin());
    kept.push_back({key, made});
    return *made;
  }

 private:
  static constexpr std::size_t kMostOfType = 3;
  struct Entry {
    std::vector<double> key;
    std::shared_ptr<void> value;
  };
  mutable std::map<std::type_index, std::vector<Entry>> entries_;
};

}  // namespace qm
