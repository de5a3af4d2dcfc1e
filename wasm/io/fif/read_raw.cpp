// Continuous and epoched data. Their samples stay in the file until they are asked for.
#include <charconv>
#include <cstring>
#include <map>
#include <memory>
#include <utility>

#include "io/annotations.h"
#include "io/fif/codes.h"
#include "io/fif/readers.h"
#include "io/parts.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kPieceBytes = 1U << 20U;

// Samples of all channels, one sample after another.
struct StoredBuffer {
  Index first = 0;
  Index count = 0;
  std::uint64_t offset = 0;
  std::uint32_t type = 0;
};

std::size_t width_of(std::uint32_t stored_type) {
  switch (stored_type & type::kElement) {
    case type::kShort:
    case type::kPacked16:
      return 2;
    case type::kInt:
    case type::kFloat:
      return 4;
    case type::kDouble:
      return 8;
    default:
      throw InputError("The file stores samples of type ", stored_type & type::kElement,
                       ", which are complex or unknown. Save real-valued data.");
  }
}

// To little-endian, in place. Wasm cannot swap the bytes of one number, but can shuffle sixteen.
template <class Value>
void swap_bytes(std::span<std::uint8_t> bytes) {
  using Sixteen = std::uint8_t __attribute__((vector_size(16)));
  constexpr int kFlip = sizeof(Value) - 1;
  std::uint8_t* at = bytes.data();
  for (std::size_t left = bytes.size() / sizeof(Sixteen); left > 0; --left, at += sizeof(Sixteen)) {
    Sixteen v;
    std::memcpy(&v, at, sizeof v);
    v = __builtin_shufflevector(v, v, 0 ^ kFlip, 1 ^ kFlip, 2 ^ kFlip, 3 ^ kFlip, 4 ^ kFlip,
                                5 ^ kFlip, 6 ^ kFlip, 7 ^ kFlip, 8 ^ kFlip, 9 ^ kFlip, 10 ^ kFlip,
                                11 ^ kFlip, 12 ^ kFlip, 13 ^ kFlip, 14 ^ kFlip, 15 ^ kFlip);
    std::memcpy(at, &v, sizeof v);
  }
  for (; at != bytes.data() + bytes.size(); at += sizeof(Value))
    std::reverse(at, at + sizeof(Value));
}

template <class Value>
Value value_at(const std::uint8_t* values, Index place) {
  Value value;
  std::memcpy(&value, values + place * sizeof value, sizeof value);
  return value;
}

// Adjacent rows have a loop of their own, which the compiler can vectorize.
template <class Value>
void scale_sample(const std::uint8_t* sample, const Indices& rows, const double* scales,
                  float* out) {
  const Index count = std::ssize(rows);
  const Index first = rows.front();
  if (rows.back() - first + 1 == count) {
    for (Index r = 0; r < count; ++r)
      out[r] = static_cast<float>(scales[r] * value_at<Value>(sample, first + r));
  } else {
    for (Index r = 0; r < count; ++r)
      out[r] = static_cast<float>(scales[r] * value_at<Value>(sample, rows[r]));
  }
}

// Calls visit with a zero of the stored type, so that the inner loop has no branch.
template <class Visit>
void with_type(std::uint32_t stored_type, Visit visit) {
  switch (stored_type & type::kElement) {
    case type::kInt:
      return visit(std::int32_t{});
    case type::kFloat:
      return visit(float{});
    case type::kDouble:
      return visit(double{});
    default:
      return visit(std::int16_t{});
  }
}

Vector factors_of(const MeasurementInfo& info, bool with_range) {
  Vector factors(std::ssize(info.channels));
  for (Index c = 0; c < factors.size(); ++c)
    factors[c] = info.channels[c].calibration * (with_range ? info.channels[c].range : 1);
  return factors;
}

struct BufferReader {
  File file;
  std::vector<StoredBuffer> buffers;
  Vector factors;

  void decode(const StoredBuffer& buffer, Index first, const Indices& rows,
              Eigen::Ref<MatrixF> into) const {
    const std::size_t stride = width_of(buffer.type) * factors.size();
    const auto most = static_cast<Index>(kPieceBytes / stride + 1);
    const Vector scales = factors(rows);
    Buffer bytes(std::min(most, into.cols()) * stride);
    for (Index done = 0; done < into.cols(); done += most) {
      const Index count = std::min(most, into.cols() - done);
      file.read(buffer.offset + static_cast<std::uint64_t>(first + done) * stride,
                {bytes.data(), count * stride});
      with_type(buffer.type, [&]<class Value>(Value /*unused*/) {
        swap_bytes<Value>({bytes.data(), count * stride});
        for (Index t = 0; t < count; ++t)
          scale_sample<Value>(bytes.data() + t * stride, rows, scales.data(), &into(0, done + t));
      });
    }
  }

  void operator()(Index first, const Indices& rows, Eigen::Ref<MatrixF> into) const {
    const Index end = first + into.cols();
    Index filled = first;
    auto buffer = std::partition_point(buffers.begin(), buffers.end(), [&](const StoredBuffer& b) {
      return b.first + b.count <= first;
    });
    for (; buffer != buffers.end() && buffer->first < end; ++buffer) {
      const Index from = std::max(first, buffer->first);
      into.middleCols(filled - first, from - filled).setZero();
      filled = std::min(end, buffer->first + buffer->count);
      decode(*buffer, from - buffer->first, rows, into.middleCols(from - first, filled - from));
    }
    into.rightCols(end - filled).setZero();
  }
};

// Their times count from the start of the acquisition, which may be before the first stored sample.
void read_annotations(const Block& root, double first_sample, Raw& raw) {
  const Block* block = root.first(block::kAnnotations);
  if (block == nullptr || block->find(tag::kOnsets) == nullptr) return;
  const Numbers onsets = block->require(tag::kOnsets, "the annotations' onsets").numbers();
  const Numbers ends = block->require(tag::kEnds, "the annotations' ends").numbers();
  check_limit(static_cast<double>(onsets.size()), kMostEvents, "annotations");
  Names names = block->require(tag::kComment, "the annotations' texts")
                    .names(kMostEvents, "or more annotations");
  names.resize(onsets.size());
  const auto sample_at = [&](double seconds) {
    const double sample = std::round(seconds * raw.info.sample_rate - first_sample);
    return static_cast<Index>(sample > -1 ? std::min(sample, kMostSamples) : -1);
  };
  for (Index a = 0; a < onsets.size(); ++a) {
    const SampleRange span{sample_at(onsets[a]), sample_at(ends[a])};
    const AnnotationKind kind = annotation_kind(names[a]);
    if (kind == AnnotationKind::kBreak) {
      if (span.first > 0) raw.breaks.push_back(span.first);
    } else if (is_span(kind)) {
      if (span.end >= 0)
        add_span(raw, kind, {std::max<Index>(span.first, 0), std::max(span.end, span.first + 1)});
    } else if (span.first >= 0) {
      raw.events.push_back({span.first, names[a]});
    }
  }
}

// "name:1;other name:2"
std::map<int, std::string> event_names(const std::string& list) {
  std::map<int, std::string> names;
  std::size_t first = 0;
  for (std::size_t colon = list.find(':'); colon != std::string::npos;
       colon = list.find(':', colon + 1)) {
    int code = 0;
    const char* const last = list.data() + list.size();
    const auto [end, error] = std::from_chars(list.data() + colon + 1, last, code);
    if (error != std::errc() || (end != last && *end != ';')) continue;
    names.emplace(code, list.substr(first, colon - first));
    first = end - list.data() + 1;
  }
  return names;
}

// Fills the epochs' events, and lists the first epoch of each kind in the order of the codes.
void name_epochs(const Block& events, Raw& raw) {
  const Numbers list = events.require(tag::kEvents, "events").numbers();
  const std::map<int, std::string> names = event_names(events.text_or(tag::kComment, ""));
  std::map<int, Event> kinds;
  for (Index e = 0; e < list.size() / 3; ++e) {
    if (!(std::abs(list[3 * e + 2]) < 2147483648.0)) throw damaged("an event has no code");
    const auto code = static_cast<int>(list[3 * e + 2]);
    raw.epochs->events.push_back(names.contains(code) ? names.at(code).substr(0, limit::kName)
                                                      : text(code));
    kinds.try_emplace(code, Event{e * raw.epochs->length, raw.epochs->events.back()});
  }
  check_limit(static_cast<double>(kinds.size()), limit::kConditions, "conditions");
  for (auto& [code, event] : kinds) raw.events.push_back(std::move(event));
}

}  // namespace

Raw read_continuous(const File& file, const Block& data, const Block& root, MeasurementInfo info) {
  Raw raw{std::move(info)};
  auto reader = std::make_shared<BufferReader>(BufferReader{file, {}, factors_of(raw.info, true)});
  double first_sample = data.integer_or(tag::kFirstSample, 0);
  double skipped = 0;  // buffers
  for (const Tag& found : data.tags) {
    if (found.kind == tag::kSkip) skipped += std::max(0, found.integer());
    if (found.kind != tag::kBuffer || found.size == 0) continue;
    const std::size_t stride = width_of(found.type) * raw.info.channels.size();
    if (found.size % stride != 0) throw damaged("a data buffer does not match the channels");
    const auto count = static_cast<Index>(found.size / stride);
    double gap = std::exchange(skipped, 0) * static_cast<double>(count);
    if (reader->buffers.empty()) first_sample += std::exchange(gap, 0);
    check_limit(static_cast<double>(raw.samples) + gap + static_cast<double>(count), kMostSamples,
                "or more samples");
    if (gap > 0) {
      raw.bad_spans.push_back({raw.samples, raw.samples + static_cast<Index>(gap)});
      raw.breaks.insert(raw.breaks.end(), {raw.samples, raw.bad_spans.back().end});
    }
    reader->buffers.push_back(
        {raw.samples + static_cast<Index>(gap), count, found.offset, found.type});
    raw.samples = reader->buffers.back().first + count;
  }
  if (raw.samples == 0) throw damaged("it has no data buffer");
  read_annotations(root, first_sample, raw);
  put_in_order(raw);
  raw.read = [reader](Index first, const Indices& rows, const Eigen::Ref<MatrixF>& into) {
    (*reader)(first, rows, into);
  };
  return raw;
}

Raw read_epochs(const File& file, const Block& data, const Block& root, MeasurementInfo info) {
  const Block* events = root.first(block::kEvents);
  if (events == nullptr || events->find(tag::kEvents) == nullptr) {
    throw InputError("The file holds no epoch. Check what was rejected, and save it again.");
  }
  // Epochs × channels × samples, and then those sizes in reverse, and 3.
  const Tag& stored = data.require(tag::kEpoch, "the epochs' data");
  const Buffer sizes =
      stored.size < 16 ? Buffer() : file.read(stored.offset + stored.size - 16, 16);
  const Index length = int_at(sizes, 0);
  const Index channels = int_at(sizes, 4);
  const double count = int_at(sizes, 8);
  const std::size_t width = width_of(stored.type);
  if (length < 1 || count < 1 || channels != std::ssize(info.channels) ||
      3 * count != static_cast<double>(events->find(tag::kEvents)->numbers().size()) ||
      count * static_cast<double>(length) * static_cast<double>(channels * width) + 16 !=
          static_cast<double>(stored.size)) {
    throw damaged("the epochs do not match the events and channels");
  }
  check_limit(static_cast<double>(length), limit::kSamples, "samples in one response");
  check_limit(count, kMostEvents, "epochs");

  Raw raw{std::move(info), static_cast<Index>(count) * length};
  raw.epochs = {
      length, data.require(tag::kFirstSample, "the first sample").integer() / raw.info.sample_rate};
  name_epochs(*events, raw);
  raw.read = [file, length, width, offset = stored.offset, stored_type = stored.type,
              factors = factors_of(raw.info, false)](Index first, const Indices& rows,
                                                     Eigen::Ref<MatrixF> into) {
    const std::uint64_t epoch_bytes = static_cast<std::uint64_t>(factors.size()) * length * width;
    for (Index done = 0; done < into.cols();) {
      const Index start = (first + done) % length;
      const Index samples = std::min(length - start, into.cols() - done);
      Buffer bytes = file.read(offset + (first + done) / length * epoch_bytes, epoch_bytes);
      with_type(stored_type, [&]<class Value>(Value /*unused*/) {
        swap_bytes<Value>(bytes);
        for (Index r = 0; r < into.rows(); ++r) {
          const std::uint8_t* row = bytes.data() + (rows[r] * length + start) * width;
          for (Index t = 0; t < samples; ++t)
            into(r, done + t) = static_cast<float>(factors[rows[r]] * value_at<Value>(row, t));
        }
      });
      done += samples;
    }
  };
  return raw;
}

}  // namespace qm::io::fif
