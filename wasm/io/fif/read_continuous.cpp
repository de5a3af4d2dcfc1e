// Continuous data. Their samples stay in the file until they are asked for.
#include <memory>
#include <utility>

#include "io/annotations.h"
#include "io/fif/readers.h"
#include "io/fif/stored_samples.h"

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

}  // namespace qm::io::fif
