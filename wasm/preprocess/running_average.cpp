#include "preprocess/running_average.h"

namespace qm {

void RunningAverage::add(const MatrixF& epoch) {
  if (count_ == 0) {
    sum_.setZero(epoch.rows(), epoch.cols());
    signed_sums_.assign(signs_.size(), MatrixF::Zero(epoch.rows(), epoch.cols()));
  }
  for (float& sign : signs_) {
    if (count_ % 2 == 0) {
      sign = random_.uniform() < 0.5 ? 1 : -1;
    } else {
      sign = -sign;
    }
  }
  ++count_;
  sum_ += epoch.cast<double>();
  for (std::size_t k = 0; k < signs_.size(); ++k) signed_sums_[k] += signs_[k] * epoch;
}

Response RunningAverage::finish() && {
  const auto count = static_cast<double>(count_);
  sum_ /= count;
  // There are no more independent noise averages than pairs of epochs.
  signed_sums_.resize(std::min<std::size_t>(signed_sums_.size(), count_ / 2));
  for (std::size_t k = 0; k < signed_sums_.size(); ++k) {
    // An epoch without a partner leaves its response. The average takes that away, and with it a
    // share 1 / n² of the variance.
    const bool is_odd = count_ % 2 == 1;
    if (is_odd) signed_sums_[k] -= signs_[k] * sum_.cast<float>();
    signed_sums_[k] /= static_cast<float>(is_odd ? std::sqrt(count * count - 1) : count);
  }
  return {.averages = count_, .data = std::move(sum_), .noise_averages = std::move(signed_sums_)};
}

Response difference_of(const Response& a, const Response& b) {
  const double averages =
      1 / (1 / static_cast<double>(a.averages) + 1 / static_cast<double>(b.averages));
  Response difference{text(a.name, " - ", b.name), std::max<Index>(1, std::lround(averages)),
                      a.first_time, a.sample_rate, a.data - b.data};
  for (std::size_t k = 0; k < std::min(a.noise_averages.size(), b.noise_averages.size()); ++k)
    difference.noise_averages.emplace_back(a.noise_averages[k] - b.noise_averages[k]);
  return difference;
}

}  // namespace qm
