#include "io/ctf/meg4.h"

#include <algorithm>
#include <cstring>

#include "head/raw.h"

namespace qm::io::ctf {
namespace {

constexpr std::size_t kSignatureBytes = 8, kSampleBytes = 4;
constexpr double kMostTrials = 65535;  // that the header can count
// In a long trial each channel takes a fetch of its own. This makes those 50 kB for 300 channels.
constexpr std::size_t kWindowBytes = std::size_t{16} << 20U;
// Samples that are transposed at once, so that their columns stay in the cache.
constexpr Index kTile = 64;

std::int32_t stored_sample(const std::uint8_t* bytes) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, bytes, sizeof bits);
  return static_cast<std::int32_t>(__builtin_bswap32(bits));
}

}  // namespace

bool is_meg4(Bytes start) {
  return start.size() >= kSignatureBytes && (std::memcmp(start.data(), "MEG41CP", 7) == 0 ||
                                             std::memcmp(start.data(), "MEG42CP", 7) == 0);
}

Samples::Samples(const Header& header, const std::vector<Channel>& channels,
                 const std::string& stem, const Surroundings& around)
    : trial_samples_(header.trial_samples) {
  for (const Channel& channel : channels) calibrations_.push_back(channel.calibration);
  const std::uint64_t trial_bytes = std::uint64_t{kSampleBytes} * channels.size() * trial_samples_;
  while (parts_.empty() || trials_ < header.trials) {
    File file =
        parts_.empty()
            ? around.require({stem + ".meg4"}, "its samples")
            : around.require({text(stem, ".", parts_.size(), "_meg4")},
                             text("the samples after trial ", trials_, " of ", header.trials,
                                  " (unless ", parts_.back().file.name, " is truncated)"));
    if (file.size <= kSignatureBytes || (file.size - kSignatureBytes) % trial_bytes != 0) {
      throw InputError(file.name, " does not hold whole trials: it is truncated, or belongs to ",
                       "another dataset. Copy or download the folder again.");
    }
    if (!is_meg4(file.start(kSignatureBytes))) throw damaged(file.name, " holds no CTF samples");
    const std::uint64_t trials = trials_ + (file.size - kSignatureBytes) / trial_bytes;
    check_limit(static_cast<double>(trials), kMostTrials, "trials");
    check_limit(static_cast<double>(trials) * static_cast<double>(trial_samples_), kMostSamples,
                "samples");
    parts_.push_back({std::move(file), trials_});
    trials_ = static_cast<Index>(trials);
  }
}

void Samples::load(Index sample, const Indices& rows) {
  const std::size_t channels = calibrations_.size();
  const Index trial = sample / trial_samples_;
  const auto longest = static_cast<Index>(kWindowBytes / (kSampleBytes * channels));
  const Index start = sample % trial_samples_ / longest * longest;
  if (window_.length == 0 || window_.first != trial * trial_samples_ + start) {
    window_.first = trial * trial_samples_ + start;
    window_.length = std::min(longest, trial_samples_ - start);
    window_.has_row.assign(channels, false);
    window_.bytes.resize(kSampleBytes * channels * window_.length);
  }
  const Part& part = *std::find_if(parts_.rbegin(), parts_.rend(),
                                   [trial](const Part& p) { return p.first_trial <= trial; });
  const std::uint64_t rows_before = static_cast<std::uint64_t>(trial - part.first_trial) * channels;
  const std::size_t row_bytes = kSampleBytes * window_.length;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const Index row = rows[r];
    if (window_.has_row[row]) continue;
    // The rows of a whole trial adjoin in the file.
    Index count = 1;
    for (; window_.length == trial_samples_ && r + 1 < rows.size() && rows[r + 1] == row + count;
         ++r)
      ++count;
    part.file.read(kSignatureBytes + kSampleBytes * ((rows_before + row) * trial_samples_ + start),
                   std::span(window_.bytes).subspan(row_bytes * row, row_bytes * count));
    std::fill_n(window_.has_row.begin() + row, count, true);
  }
}

void Samples::read(Index first, const Indices& rows, Eigen::Ref<MatrixF> into) {
  for (Index done = 0; done < into.cols();) {
    load(first + done, rows);
    const Index start = first + done - window_.first;
    const Index count = std::min({kTile, window_.length - start, into.cols() - done});
    for (Index r = 0; r < into.rows(); ++r) {
      const std::uint8_t* stored =
          &window_.bytes[kSampleBytes * (rows[r] * window_.length + start)];
      const double calibration = calibrations_[rows[r]];
      for (Index t = 0; t < count; ++t)
        into(r, done + t) =
            static_cast<float>(calibration * stored_sample(stored + kSampleBytes * t));
    }
    done += count;
  }
}

Index Samples::recorded_samples(Index clock_row) {
  for (Index end = trials_ * trial_samples_; end > 0; end = window_.first) {
    load(end - 1, {clock_row});
    const std::uint8_t* clock = &window_.bytes[kSampleBytes * clock_row * window_.length];
    for (Index count = window_.length; count > 0; --count) {
      if (stored_sample(clock + kSampleBytes * (count - 1)) != 0) return window_.first + count;
    }
  }
  return trials_ * trial_samples_;  // a clock that never ran says nothing
}

}  // namespace qm::io::ctf
