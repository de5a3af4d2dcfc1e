#include "simulate/noise_pool.h"

#include "head/name_index.h"
#include "preprocess/filtered_raw.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kLeastHalvedRate = 100;  // Hz

}  // namespace

NoisePool::NoisePool(const Background& background, const std::vector<Channel>& channels,
                     double lowpass, const Progress& progress)
    : step_(lowpass > 0 && background.raw.info.sample_rate / 2 > kLeastHalvedRate ? 2 : 1),
      sample_rate_(background.raw.info.sample_rate / static_cast<double>(step_)),
      before_(std::lround(-kRecordedFrom * sample_rate_)),
      length_(before_ + 1 + std::lround(kRecordedTo * sample_rate_)),
      kernel_(Vector::Ones(1)) {
  const MeasurementInfo& info = background.raw.info;
  if (lowpass > 0) kernel_ = design_filter(info.sample_rate, 0, lowpass, 0).kernels.front();
  FilteredRaw filtered(background.raw,
                       design_filter(info.sample_rate, kBackgroundHighpass, lowpass, 0));
  const Indices rows = NameIndex(names_of(info.channels)).places_of(channels);

  Index total = 0;
  for (const auto& [first, end] : background.stretches) total += (end - first + step_ - 1) / step_;
  samples_.resize(std::ssize(rows), total);
  Index filled = 0;
  for (const SampleRange& stretch : background.stretches) {
    progress.report("Filtering the background", static_cast<double>(filled),
                    static_cast<double>(total));
    const Eigen::Map<const MatrixF> values = filtered.read(stretch);
    Index finite = 0;  // samples in a row
    for (Index t = 0; t < values.cols(); t += step_, ++filled) {
      for (Index c = 0; c < samples_.rows(); ++c) samples_(c, filled) = values(rows[c], t);
      finite = samples_.col(filled).allFinite() ? finite + 1 : 0;
      if (finite >= length_) starts_.push_back(filled + 1 - length_);
    }
  }
  if (starts_.empty()) {
    throw InputError(
        "Every epoch of the background holds NaN or infinity. Exclude the channels that do.");
  }
}

Response NoisePool::draw(Index averages, Random& random) const {
  Matrix total = Matrix::Zero(samples_.rows(), length_);
  for (Index e = 0; e < averages; ++e) {
    const Index start = starts_[random.below(std::ssize(starts_))];
    const double sign = random.below(2) == 0 ? 1 : -1;
    total += sign * samples_.middleCols(start, length_).cast<double>();
  }
  const Vector level = total.leftCols(before_ + 1).rowwise().mean();
  return {"", averages, -static_cast<double>(before_) / sample_rate_, sample_rate_,
          (total.colwise() - level) / static_cast<double>(averages)};
}

Vector NoisePool::sample(const std::function<double(double)>& signal) const {
  const Index zero = before_ * step_ + kernel_.size() / 2;
  Vector fine((length_ - 1) * step_ + kernel_.size());
  for (Index t = 0; t < fine.size(); ++t)
    fine[t] = signal(static_cast<double>(t - zero) / (sample_rate_ * static_cast<double>(step_)));
  Vector samples(length_);
  for (Index t = 0; t < length_; ++t)
    samples[t] = kernel_.dot(fine.segment(t * step_, kernel_.size()));
  return samples;
}

}  // namespace qm
