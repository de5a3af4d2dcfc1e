#pragma once

#include "linalg/types.h"

namespace qm {

// A figure with its 95% percentile bootstrap interval.
struct Interval {
  double value = 0;
  double low = 0;
  double high = 0;
};

struct Statistics {
  Interval mean;
  Interval sd;
  Interval median;
  Interval lower_quartile;
  Interval upper_quartile;
};

// Of one or more values. The resampling has a fixed seed, so the same values give the same
// intervals.
Statistics describe(const Vector& values);

// The median of row 0 less that of row 1, resampling whole columns.
Interval median_difference(const Matrix& pairs);

}  // namespace qm
