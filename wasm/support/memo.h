#pragma once

#include <functional>
#include <span>
#include <string_view>

namespace qm {

// Somewhere to keep costly numbers between runs. Its owner answers for their being up to date.
struct Memo {
  // Fills the values, or returns false if it has none of that name and size.
  std::function<bool(std::string_view name, std::span<float>)> recall;
  std::function<void(std::string_view name, std::span<const float>)> keep;
};

}  // namespace qm
