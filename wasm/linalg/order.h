// Ranks, quantiles and index lists.
#pragma once

#include <algorithm>
#include <numeric>

#include "linalg/types.h"

namespace qm {

inline Indices first_indices(Index count) {
  Indices all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

inline bool contains(const Indices& list, Index value) {
  return std::find(list.begin(), list.end(), value) != list.end();
}

// The places of the `count` highest scores, best first; the lower index wins a tie.
Indices top(const VectorF& scores, Index count);

// With linear interpolation, as NumPy's.
double quantile(Vector values, double fraction);
inline double median(const Vector& values) { return quantile(values, 0.5); }

}  // namespace qm
