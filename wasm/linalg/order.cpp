#include "linalg/order.h"

namespace qm {

Indices top(const VectorF& scores, Index count) {
  count = std::min(count, scores.size());
  if (count == 0) return {};
  const auto better = [&scores](Index a, Index b) {
    return scores[a] > scores[b] || (scores[a] == scores[b] && a < b);
  };
  // Most scores fail one comparison with the bar, which rises each time the list is cut back.
  Indices best = first_indices(count);
  float bar = scores.head(count).minCoeff();
  const auto cut_back = [&] {
    std::nth_element(best.begin(), best.begin() + count - 1, best.end(), better);
    best.resize(count);
    bar = scores[best.back()];
  };
  for (Index i = count; i < scores.size(); ++i) {
    if (scores[i] <= bar) continue;
    best.push_back(i);
    if (std::ssize(best) == 3 * count) cut_back();
  }
  cut_back();
  std::sort(best.begin(), best.end(), better);
  return best;
}

double quantile(Vector values, double fraction) {
  const double place = fraction * static_cast<double>(values.size() - 1);
  const auto below = static_cast<Index>(place);
  double* const at = values.data() + below;
  double* const end = values.data() + values.size();
  std::nth_element(values.data(), at, end);
  if (at + 1 == end) return *at;
  return *at + (place - static_cast<double>(below)) * (*std::min_element(at + 1, end) - *at);
}

}  // namespace qm
