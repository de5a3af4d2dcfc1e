#include "preprocess/filtered_raw.h"

#include "linalg/order.h"

namespace qm {
namespace {

constexpr Index kMostBuffered = 24'000'000;  // values, before and again after filtering
// A transform this many times the kernel's length spends under a quarter of its work on overlap.
constexpr Index kKernelsInTransform = 4;
constexpr Index kShortestRead = 4096;  // samples

Index power_of_two_from(Index least) {
  Index size = 1;
  while (size < least) size *= 2;
  return size;
}

// Frees first, so that the old and the new buffer never add up.
template <class Value>
Value* at_least(std::vector<Value>& buffer, Index size) {
  if (std::ssize(buffer) < size) {
    buffer = std::vector<Value>();
    buffer.resize(size + size / 8);
  }
  return buffer.data();
}

// Continues the `known` samples at `edge` outwards by `count`, as MNE-Python does: mirrored through
// the last point, or level with it for stored epochs, and with zeros past their own length.
void pad_edge(Octet* edge, Index outwards, Index count, Index known, bool is_level) {
  for (Index i = 1; i <= count; ++i) {
    Octet& padding = edge[outwards * i];
    if (i >= known) {
      padding = Octet{Lanes{}, Lanes{}};
    } else {
      const Octet& mirrored = is_level ? *edge : edge[-outwards * i];
      padding = {2 * edge->re - mirrored.re, 2 * edge->im - mirrored.im};
    }
  }
}

float& channel_of(Octet& sample, Index channel) {
  return reinterpret_cast<float*>(&sample)[channel];
}

struct Gap {
  Index channel = 0;
  SampleRange samples;
};

// An FFT would spread a NaN over all its samples, so each is replaced by a sample of its channel.
std::vector<Gap> fill_gaps(std::span<Octet> signal) {
  std::vector<Gap> gaps;
  for (Index c = 0; c < kOctet; ++c) {
    const auto is_known = [c](Octet& sample) { return std::isfinite(channel_of(sample, c)); };
    const auto known = std::find_if(signal.begin(), signal.end(), is_known);
    const float filler = known == signal.end() ? 0 : channel_of(*known, c);
    for (Index t = 0; t < std::ssize(signal); ++t) {
      if (is_known(signal[t])) continue;
      channel_of(signal[t], c) = filler;
      if (gaps.empty() || gaps.back().channel != c || gaps.back().samples.end != t)
        gaps.push_back({c, {t, t}});
      ++gaps.back().samples.end;
    }
  }
  return gaps;
}

void reopen_gaps(const std::vector<Gap>& gaps, Index reach, std::span<Octet> signal) {
  Gap done;
  for (const auto& [channel, samples] : gaps) {
    const Index first =
        std::max(samples.first - reach, channel == done.channel ? done.samples.end : 0);
    done = {channel, {first, std::min<Index>(samples.end + reach, std::ssize(signal))}};
    for (Index t = first; t < done.samples.end; ++t) channel_of(signal[t], channel) = NAN;
  }
}

// Of four channels.
struct Extent {
  Lanes total = splat(0);
  Lanes least = splat(INFINITY);
  Lanes most = splat(-INFINITY);

  void add(Lanes values) {
    total += values;
    least = min(least, values);
    most = max(most, values);
  }
  // Within the range despite rounding, so that a flat channel stays exactly flat.
  Lanes mean(std::size_t count) const {
    return max(least, min(most, total / static_cast<float>(count)));
  }
  Lanes width() const { return most - least; }
};

std::pair<Extent, Extent> extents_of(std::span<const Octet> signal) {
  Extent re;
  Extent im;
  for (const Octet& sample : signal) {
    re.add(sample.re);
    im.add(sample.im);
  }
  return {re, im};
}

// An amplifier's offset may be 10⁴ times the signal, and volts are 10⁸ times teslas. So channels go
// through single precision about their mean and at one size, and the mean is filtered apart.
void filter_octets(const Convolution& convolution, Index reach, float gain_at_zero,
                   std::span<Octet> signal, std::span<Octet> whole) {
  constexpr float kLeastWidth = 1e-30F;
  auto [re, im] = extents_of(signal);
  std::vector<Gap> gaps;
  if (!std::isfinite(sum(re.total + im.total))) {
    gaps = fill_gaps(signal);
    std::tie(re, im) = extents_of(signal);
  }
  const Octet mean{re.mean(signal.size()), im.mean(signal.size())};
  const Octet width{re.width(), im.width()};
  const Octet shrink{1 / max(width.re, splat(kLeastWidth)), 1 / max(width.im, splat(kLeastWidth))};
  for (Octet& x : signal) x = {(x.re - mean.re) * shrink.re, (x.im - mean.im) * shrink.im};
  std::fill(whole.begin() + std::ssize(signal), whole.end(), Octet{});
  convolution.apply(whole);
  const Octet level{mean.re * gain_at_zero, mean.im * gain_at_zero};
  for (Octet& x : signal) x = {x.re * width.re + level.re, x.im * width.im + level.im};
  reopen_gaps(gaps, reach, signal);
}

// Copies `count` columns of up to eight channels.
void copy_columns(const float* from, Index from_step, float* to, Index to_step, Index channels,
                  Index count) {
  for (Index t = 0; t < count; ++t, from += from_step, to += to_step) {
    if (channels == kOctet) {
      std::memcpy(to, from, sizeof(Octet));
    } else {
      for (Index c = 0; c < channels; ++c) to[c] = from[c];
    }
  }
}

}  // namespace

SampleRange segment_around(const Raw& raw, Index sample) {
  if (raw.epochs) {
    const Index first = sample - sample % raw.epochs->length;
    return {first, first + raw.epochs->length};
  }
  const auto next = std::upper_bound(raw.breaks.begin(), raw.breaks.end(), sample);
  return {next == raw.breaks.begin() ? 0 : *(next - 1),
          next == raw.breaks.end() ? raw.samples : std::min(*next, raw.samples)};
}

FilteredRaw::FilteredRaw(const Raw& raw, Fir fir)
    : raw_(&raw), fir_(std::move(fir)), reach_(fir_.reach()) {
  const Index size = power_of_two_from(std::max(kKernelsInTransform * 2 * reach_, kShortestRead));
  longest_read_ = std::min<Index>(size - 2 * reach_, kMostBuffered / std::ssize(raw.info.channels));
}

bool FilteredRaw::is_worth_joining(SampleRange earlier, SampleRange later) const {
  return later.first - earlier.end <= 2 * reach_ && later.end - earlier.first <= longest_read_ &&
         later.end <= segment_around(*raw_, earlier.first).end;
}

Eigen::Map<const MatrixF> FilteredRaw::read(SampleRange range) {
  const Index channels = std::ssize(raw_->info.channels);
  const Index count = range.end - range.first;
  Eigen::Map<MatrixF> output(at_least(output_, channels * count), channels, count);
  if (fir_.kernels.empty()) {
    raw_->read(range.first, first_indices(channels), output);
  } else {
    // Under a very long filter, the channels take turns.
    const Index rows = round_up(kMostBuffered / (count + 2 * reach_) + 1, kOctet);
    for (Index first = 0; first < channels; first += rows)
      filter_rows(range, first, std::min(rows, channels - first));
  }
  return {output.data(), channels, count};
}

void FilteredRaw::filter_rows(SampleRange range, Index first_row, Index rows) {
  const std::vector<Channel>& channels = raw_->info.channels;
  const SampleRange segment = segment_around(*raw_, range.first);
  const Index count = range.end - range.first;
  const Index before = std::min(reach_, range.first - segment.first);
  const Index after = std::min(reach_, segment.end - range.end);
  const Index known = before + count + after;
  Indices places(rows);
  std::iota(places.begin(), places.end(), first_row);
  Eigen::Map<MatrixF> input(at_least(input_, rows * known), rows, known);
  Eigen::Map<MatrixF> output(output_.data(), std::ssize(channels), count);
  raw_->read(range.first - before, places, input);

  const Index size = power_of_two_from(count + 2 * reach_);
  const Convolution& convolution = convolutions_.try_emplace(size, fir_, size).first->second;
  const auto gain_at_zero = static_cast<float>(fir_.gain_at_zero());
  const std::span<Octet> whole(at_least(signal_, size), size);
  Octet* const start = &whole[reach_ - before];
  for (Index row = 0; row < rows; row += kOctet) {
    const Index width = std::min(kOctet, rows - row);
    if (width < kOctet) std::fill(whole.begin(), whole.end(), Octet{});
    copy_columns(&input(row, 0), rows, &channel_of(*start, 0), kOctet, width, known);
    pad_edge(start, -1, reach_ - before, known, raw_->epochs.has_value());
    pad_edge(start + known - 1, 1, reach_ - after, known, raw_->epochs.has_value());
    filter_octets(convolution, reach_, gain_at_zero, whole.first(count + 2 * reach_), whole);
    copy_columns(&channel_of(whole[reach_], 0), kOctet, &output(first_row + row, 0), output.rows(),
                 width, count);
  }
  for (Index row = 0; row < rows; ++row) {
    if (!is_signal(channels[first_row + row]))
      output.row(first_row + row) = input.row(row).segment(before, count);
  }
}

}  // namespace qm
