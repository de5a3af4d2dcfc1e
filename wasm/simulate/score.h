// The error of an estimate: section 4.3 of Ryou & Kim (2026).
#pragma once

#include "linalg/types.h"

namespace qm {

struct Pair {
  Index truth = 0;
  Index estimate = 0;
  double distance = 0;  // m
};

struct Score {
  // Equation (26), in metres: (Σ distances + 50 mm for each too many or too few) / true sources.
  double error = 0;
  double hit10 = 0;  // equation (27): the share of true sources with a partner within 10 mm
  double hit20 = 0;
  std::vector<Pair> pairs;  // one to one, with the least total distance
};

// Without true sources, the error is 50 mm for each one found, and there is nothing to miss.
Score score(const Points& truth, const Points& estimate);

}  // namespace qm
