#include "preprocess/covariance.h"

#include "head/name_index.h"
#include "linalg/blocks.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "preprocess/rejection.h"
#include "study/baseline_noise.h"
#include "study/data_rank.h"

namespace qm {
namespace {

// The sample rate that is worth keeping, as a multiple of the low-pass edge. It is twice the end of
// the transition band, so more samples add nothing.
constexpr double kUsefulRate = 2.5;
constexpr Index kMostBaselineSamples = 20'000;  // enough to give each variance to 1%
constexpr Index kMostOfOneBaseline = 128;
constexpr Index kSamplesInProduct = 256;  // summed in single precision, and within the cache
constexpr Index kMostHeldOut = 640;       // samples
// The ridge, over the variance of a typical channel. The least is over the product's rounding.
constexpr double kLeastRidge = 1e-6;
constexpr double kMostRidge = 10;
constexpr int kRidgeBisections = 10;  // to 2%

// The ridge ρ with which S + ρI whitens an epoch that had no part in S to a variance of one. A
// sample covariance is too small where it is smallest, by more the fewer independent samples it
// has; whole epochs are independent whatever the filter and the rhythms, so none need be counted.
//
// With Z an epoch's samples over √n in the eigenvectors of S, and H = Zᵀ(Λ + ρ)⁻¹Z, its whitened
// energy is tr H, and by Woodbury's identity tr (I − H)⁻¹ − tr I once it is left out of S.
double ridge_for(const Vector& eigenvalues, Index rank, const std::vector<Matrix>& epochs) {
  const auto held_out_variance = [&](double ridge) {
    const Vector weights = (eigenvalues.array() + ridge).inverse();
    Vector growth(std::ssize(epochs));
    for (Index e = 0; e < growth.size(); ++e) {
      const Matrix h = inner(epochs[e], weights.asDiagonal() * epochs[e]);
      const Matrix identity = Matrix::Identity(h.rows(), h.cols());
      const double ratio = (inverse(identity - h) - identity).trace() / h.trace();
      growth[e] = ratio > 0 ? ratio : kMostRidge / kLeastRidge;
    }
    // The median, so that one epoch with an artefact does not blunt the whole.
    return median(growth) * eigenvalues.dot(weights) / static_cast<double>(rank);
  };
  double low = kLeastRidge;
  double high = kMostRidge;
  for (int step = 0; step < kRidgeBisections; ++step) {
    const double middle = std::sqrt(low * high);
    (held_out_variance(middle) > 1 ? low : high) = middle;
  }
  return std::sqrt(low * high);
}

Matrix without_on_both_sides(const Matrix& directions, const Matrix& symmetric) {
  return without(directions, without(directions, symmetric).transpose());
}

}  // namespace

Baselines::Baselines(const MeasurementInfo& info, const EpochShape& shape, Index epochs)
    : info_(&info),
      length_(shape.baseline < kShortestBaseline ? 0 : shape.baseline),
      rows_(channels_where(info.channels, std::mem_fn(&Channel::is_meg_or_eeg))) {
  const auto length = static_cast<double>(length_);
  const double total = length * static_cast<double>(epochs);
  const double useful = info.lowpass > 0 ? info.sample_rate / (kUsefulRate * info.lowpass) : 1;
  step_ = static_cast<Index>(
      std::max({1.0, std::min(useful, length / kShortestBaseline),
                std::ceil(length / kMostOfOneBaseline), std::ceil(total / kMostBaselineSamples)}));
  samples_.resize(std::ssize(rows_), static_cast<Index>(total / static_cast<double>(step_)) + 1);
}

void Baselines::add(const Epoch& epoch, const MatrixF& values) {
  const VectorF mean = mean_of_first(length_, values);
  Index taken = bounds_.back();
  // Where baselines overlap, each sample counts once.
  for (Index t = std::max<Index>(0, seen_until_ - epoch.first); t < length_; ++t) {
    if (++skipped_ < step_) continue;
    skipped_ = 0;
    for (Index c = 0; c < samples_.rows(); ++c) {
      const float value = values(rows_[c], t) - mean[rows_[c]];
      samples_(c, taken) = std::isfinite(value) ? value : 0;
    }
    ++taken;
  }
  seen_until_ = epoch.first + length_;
  if (taken > bounds_.back()) bounds_.push_back(taken);
}

// `places` are among `rows_`: the good channels of the MEG, or of the EEG.
std::optional<Matrix> Baselines::block_of(const Indices& places, const Matrix& surveyed) const {
  const Index size = std::ssize(places);
  const Index count = bounds_.back();
  Indices rows;
  for (const Index place : places) rows.push_back(rows_[place]);
  const std::vector<Channel> channels = picked(info_->channels, rows);
  const auto columns = [&](Index first, Index end) {
    Matrix part(size, end - first);
    for (Index t = first; t < end; ++t) {
      for (Index c = 0; c < size; ++c) part(c, t - first) = samples_(places[c], t);
    }
    return Matrix(part / std::sqrt(static_cast<double>(count)));
  };

  Matrix sample = Matrix::Zero(size, size);
  for (Index first = 0; first < count; first += kSamplesInProduct) {
    const Matrix part = columns(first, std::min(first + kSamplesInProduct, count)).transpose();
    sample += inner_float(part, part);
  }
  if (!(median(sample.diagonal()) > 0) || !sample.allFinite()) return std::nullopt;

  // Interference that the projectors will remove must not set the scale of a sensor type.
  const Vector scales = type_scales(
      channels, without_on_both_sides(directions_removed_from(channels, info_->projectors), sample)
                    .diagonal());
  const Vector shrink = scales.cwiseInverse();
  const bool is_meg = channels.front().is_meg();
  const Matrix empty =
      thin_svd(scales.asDiagonal() *
               empty_directions(channels, is_meg, surveyed(rows, Eigen::indexing::all),
                                Matrix(size, 0), is_meg ? info_->maxwell_rank : std::nullopt))
          .u;
  Matrix scaled = shrink.asDiagonal() * sample * shrink.asDiagonal();
  const auto [values, vectors] = spectrum(scaled);

  std::vector<Matrix> held_out;
  // The halves of a single baseline have to stand in for epochs.
  const Indices bounds = bounds_.size() > 2 ? bounds_ : Indices{0, count / 2, count};
  const Index epochs = std::ssize(bounds) - 1;
  const Index step = count / kMostHeldOut + 1;
  for (Index e = std::min(step, epochs) / 2; e < epochs; e += step)
    held_out.push_back(inner(vectors, shrink.asDiagonal() * columns(bounds[e], bounds[e + 1])));
  scaled.diagonal().array() += ridge_for(values.cwiseMax(0), size - empty.cols(), held_out);
  return scales.asDiagonal() * without_on_both_sides(empty, scaled) * scales.asDiagonal();
}

std::optional<Covariance> Baselines::covariance(const Matrix& surveyed) const {
  const Index count = bounds_.back();
  if (count < 2 || rows_.empty()) return std::nullopt;
  const std::vector<Channel> channels = picked(info_->channels, rows_);
  Vector variances = Vector::Zero(samples_.rows());
  for (Index t = 0; t < count; ++t) variances += samples_.col(t).cast<double>().cwiseAbs2();
  variances /= static_cast<double>(count);

  Covariance covariance{.channels = names_of(channels),
                        .matrix = variances.asDiagonal(),
                        .projectors = info_->projectors,
                        .samples = count};
  const NameIndex bads(info_->bads);
  for (const std::string& name : covariance.channels) {
    if (bads.has(name)) covariance.bads.push_back(name);
  }
  bool has_noise = false;
  for (const bool meg : {true, false}) {
    const Indices places = channels_where(
        channels, [&](const Channel& c) { return c.is_meg() == meg && !bads.has(c.name); });
    const std::optional<Matrix> block = places.empty() ? std::nullopt : block_of(places, surveyed);
    if (block) covariance.matrix(places, places) = (*block + block->transpose()) / 2;
    has_noise |= block.has_value();
  }
  return has_noise ? std::optional(std::move(covariance)) : std::nullopt;
}

}  // namespace qm
