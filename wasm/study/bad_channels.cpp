#include "study/bad_channels.h"

#include "head/name_index.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/whitener.h"

namespace qm {
namespace {

constexpr Index kNearbySensors = 6;
constexpr Index kFewestPeers = 8;
constexpr Index kRivalDipoles = 300;
constexpr Index kSuspects = 12;
constexpr Index kFewestSamples = 10;

// Each size over what is usual for that sensor. It is 1 unless the size is under both the median of
// its type and that of its neighbours, or over both. Electrodes near the reference are all small,
// and those over the eyes all large.
Vector relative_sizes(const Vector& sizes, const std::vector<Channel>& channels) {
  Vector relative = Vector::Ones(sizes.size());
  for (Index c = 0; c < sizes.size(); ++c) {
    const Indices peers = channels_of_type(channels, channels[c].type);
    const double typical = median(sizes(peers));
    if (std::ssize(peers) < kFewestPeers || !(typical > 0)) continue;
    VectorF nearness(std::ssize(peers));
    for (Index p = 0; p < nearness.size(); ++p) {
      const double distance = (channels[peers[p]].position - channels[c].position).norm();
      nearness[p] = peers[p] != c && distance < 1 ? static_cast<float>(-distance) : -1.F;
    }
    const double nearby = median(sizes(peers)(top(nearness, kNearbySensors)));
    // A whole patch of dead sensors must not excuse itself.
    const double least = std::clamp(nearby, typical / 3, typical);
    relative[c] = sizes[c] / std::clamp(sizes[c], least, std::max(typical, nearby));
  }
  return relative;
}

Vector median_sizes(const Matrix& samples) {
  Vector sizes(samples.rows());
  for (Index c = 0; c < sizes.size(); ++c) sizes[c] = median(samples.row(c).cwiseAbs());
  return sizes;
}

Names faults_in_size(const BadChannelInputs& inputs, const BadChannelOptions& options) {
  const std::vector<Channel>& channels = *inputs.channels;
  const auto or_usual = [&](bool is_known, auto sizes) -> Vector {
    return is_known ? relative_sizes(sizes(), channels) : Vector::Ones(std::ssize(channels));
  };
  const bool has_samples = inputs.samples.cols() >= kFewestSamples;
  const bool has_baseline = inputs.baseline.cols() > 0;
  const Vector data =
      or_usual(has_samples, [&] { return Vector(inputs.samples.rowwise().norm()); });
  const Vector noise = or_usual(has_baseline, [&] { return median_sizes(inputs.baseline); });
  const Vector stated = or_usual(inputs.covariance.size() > 0,
                                 [&] { return Vector(inputs.covariance.diagonal().cwiseSqrt()); });

  Names faults(channels.size());
  for (Index c = 0; c < data.size(); ++c) {
    const bool is_weak = has_baseline ? data[c] < options.weak_data && noise[c] < options.weak_noise
                                      : data[c] < options.weak_data_without_baseline;
    if (inputs.samples.cols() > 1 && inputs.samples.row(c).isZero(0)) {
      faults[c] = "flat";
    } else if (is_weak) {
      faults[c] = "dead or very weak";
    } else if (noise[c] > options.noisy) {
      faults[c] = "very noisy";
    } else if (stated[c] < options.weak_noise) {
      faults[c] = "dead or very weak in the covariance";
    } else if (stated[c] > options.noisy) {
      faults[c] = "very noisy in the covariance";
    }
  }
  return faults;
}

// A diagonal covariance is often made up, and then knows nothing of these channels.
bool describes_noise(const Matrix& covariance) {
  return covariance.size() > 0 && !covariance.isDiagonal(0);
}

// Predicts each channel from the others, taking the data to be fields from all over the brain plus
// noise. With P the inverse of that covariance, channel c is off by (P y)_c / P_cc.
class Consensus {
 public:
  Consensus(const BadChannelInputs& inputs, const Indices& rows)
      : forward_(inputs.forward), channels_(picked(*inputs.channels, rows)) {
    gain_rows_ = NameIndex(names_of(forward_->info.channels)).places_of(channels_);
    samples_ = inputs.samples(rows, Eigen::indexing::all);
    shrink_ = type_scales(channels_, samples_.rowwise().squaredNorm()).cwiseInverse();
    samples_ = shrink_.asDiagonal() * samples_;

    const Matrix brain = fields_of(forward_->sources.spread_sample()).transpose();
    Matrix model = inner_float(brain, brain);
    model /= std::max(median(model.diagonal()), 1e-300);
    if (describes_noise(inputs.covariance)) {
      const Matrix stated = inputs.covariance(rows, rows);
      const Vector unit = type_scales(channels_, stated.diagonal()).cwiseInverse();
      model += kNoiseShare * unit.asDiagonal() * stated * unit.asDiagonal();
    }
    model.diagonal().array() += describes_noise(inputs.covariance) ? kLeastOwnNoise : kOwnNoise;
    const Matrix free =
        thin_svd(shrink_.asDiagonal() * inputs.removed(rows, Eigen::indexing::all)).u;
    precision_ = inverse(model + kUnbounded * outer(free, free));
    errors_ = inner_float(precision_, samples_);
  }

  // The size of each channel's error, over the median of its type.
  VectorF deviations() const {
    const Vector energies = errors_.rowwise().squaredNorm().cwiseQuotient(precision_.diagonal());
    return energies.cwiseSqrt().cwiseQuotient(type_scales(channels_, energies)).cast<float>();
  }

  // A wrong gain or polarity makes an error that is a multiple of the prediction.
  bool follows_signal(Index c) const {
    const Vector error = errors_.row(c) / precision_(c, c);
    const Vector predicted = samples_.row(c).transpose() - error;
    return std::abs(error.stableNormalized().dot(predicted.stableNormalized())) > kFollowing;
  }

  // The channel above a shallow source stands out too. It is at fault only if it accounts for much
  // of what happens along with its error, and for more than any dipole beneath it.
  bool is_at_fault(Index c) const {
    const Matrix field = times(samples_, errors_.row(c).transpose().stableNormalized());
    const Matrix weighted = times(precision_, field);
    const double own = std::pow(weighted(c), 2) / precision_(c, c);
    if (own < kLeastOwnShare * inner(field, weighted)(0)) return false;

    const Vec3 place = channels_[c].place_in_head(forward_->info.device_to_head);
    if (!place.allFinite()) return false;
    const Matrix rivals = fields_of(
        top(-(forward_->sources.positions.colwise() - place).colwise().norm().cast<float>(),
            kRivalDipoles));
    const Matrix products = inner_float(precision_, rivals);
    for (Index first = 0; first < rivals.cols(); first += 3) {
      const Mat3 gram = inner(rivals.middleCols<3>(first), products.middleCols<3>(first));
      const Vec3 overlap = inner(rivals.middleCols<3>(first), weighted);
      if (best_direction(outer(overlap, overlap), gram, 1e-4 * gram.trace()).ratio > own)
        return false;
    }
    return true;
  }

  // Leaves a channel out of every prediction.
  void drop(Index c) {
    const Vector column = precision_.col(c) / (precision_(c, c) * (1 + 1e-9));
    errors_ -= times(column, errors_.row(c));
    precision_ -= times(column, precision_.row(c));
  }

 private:
  // Variances, over that of the brain's fields at the median channel.
  static constexpr double kNoiseShare = 0.5, kOwnNoise = 0.05, kLeastOwnNoise = 0.01,
                          kUnbounded = 1000;
  static constexpr double kFollowing = 0.8;
  static constexpr double kLeastOwnShare = 0.3;

  Matrix fields_of(const Indices& sources) const {
    return shrink_.asDiagonal() * forward_->gain.columns(sources)(gain_rows_, Eigen::indexing::all);
  }

  const Forward* forward_;
  std::vector<Channel> channels_;
  Indices gain_rows_;
  Vector shrink_;
  Matrix samples_;
  Matrix precision_;
  Matrix errors_;  // P Y
};

// The electrode that the others were recorded against is flat too, but they predict just that.
void spare_reference(const BadChannelInputs& inputs, const BadChannelOptions& options,
                     Names& faults) {
  const auto is_flat = [&](Index c) { return faults[c] == "flat"; };
  Indices rows = channels_where(*inputs.channels, std::mem_fn(&Channel::is_eeg));
  std::erase_if(rows, [&](Index c) { return !faults[c].empty() && !is_flat(c); });
  if (std::count_if(rows.begin(), rows.end(), is_flat) != 1 || std::ssize(rows) < 2 * kFewestPeers)
    return;
  const Index place = std::find_if(rows.begin(), rows.end(), is_flat) - rows.begin();
  if (Consensus(inputs, rows).deviations()[place] < options.like_a_reference)
    faults[rows[place]].clear();
}

// The worst first, since a bad channel spoils the predictions of its neighbours.
void add_outliers(const BadChannelInputs& inputs, const Indices& rows,
                  const BadChannelOptions& options, Names& faults) {
  Consensus consensus(inputs, rows);
  const double bar =
      describes_noise(inputs.covariance) ? options.unlike_with_covariance : options.unlike;
  for (Index found = 0; found < std::ssize(rows) / 4; ++found) {
    const VectorF deviations = consensus.deviations();
    if (!deviations.allFinite()) return;
    const Indices suspects = top(deviations, kSuspects);
    const auto worst = std::find_if(suspects.begin(), suspects.end(), [&](Index c) {
      return deviations[c] > (consensus.follows_signal(c) ? options.unlike_in_gain : bar) &&
             consensus.is_at_fault(c);
    });
    if (worst == suspects.end()) return;
    faults[rows[*worst]] = "unlike its neighbours";
    consensus.drop(*worst);
  }
}

}  // namespace

std::vector<BadChannel> find_bad_channels(const BadChannelInputs& inputs,
                                          const BadChannelOptions& options) {
  const std::vector<Channel>& channels = *inputs.channels;
  Names faults = faults_in_size(inputs, options);
  // A flat reference electrode can stay only with a covariance, since its zeros give no noise.
  if (inputs.forward != nullptr && inputs.covariance.size() > 0)
    spare_reference(inputs, options, faults);
  for (const bool meg : {true, false}) {
    Indices rows = channels_where(channels, [meg](const Channel& c) { return c.is_meg() == meg; });
    std::erase_if(rows, [&](Index c) { return !faults[c].empty(); });
    if (inputs.forward != nullptr && std::ssize(rows) >= 2 * kFewestPeers &&
        inputs.samples.cols() >= kFewestSamples)
      add_outliers(inputs, rows, options, faults);
  }
  std::vector<BadChannel> bad;
  for (Index c = 0; c < std::ssize(faults); ++c) {
    if (!faults[c].empty()) bad.push_back({c, faults[c]});
  }
  return bad;
}

Diagnostic describe_bad_channel(const std::string& name, const std::string& fault) {
  return warning("bad-channel", name, " is ", fault,
                 ", so it was left out. Mark it as bad, or ask to keep it if it is sound.")
      .on({name});
}

}  // namespace qm
