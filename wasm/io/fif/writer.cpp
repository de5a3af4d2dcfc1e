#include "io/fif/writer.h"

#include "io/fif/codes.h"

namespace qm::io::fif {
namespace {

// Big-endian bytes.
struct Packer {
  std::vector<std::uint8_t> bytes;

  Packer& word(std::uint64_t value, int size) {
    for (int i = size; i-- > 0;) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
    return *this;
  }
  Packer& ints(std::initializer_list<std::int64_t> values) {
    for (const std::int64_t value : values) word(value, 4);
    return *this;
  }
  Packer& real(double value) {
    return word(__builtin_bit_cast(std::uint32_t, static_cast<float>(value)), 4);
  }
  Packer& columns(const Matrix& values) {
    for (const double value : values.reshaped()) real(value);
    return *this;
  }
  Packer& text(const std::string& value) {
    bytes.insert(bytes.end(), value.begin(), value.end());
    return *this;
  }
};

class Writer {
 public:
  Writer() {
    constexpr int kVersion = 0x10004;
    put(tag::kFileId, type::kId, Packer().ints({kVersion, 0, 0, 0, 0}));
    put_int(tag::kDirectory, -1);
  }

  void put(int kind, std::uint32_t type, const Packer& data, int next = 0) {
    file_.ints({kind, type, std::ssize(data.bytes), next});
    file_.bytes.insert(file_.bytes.end(), data.bytes.begin(), data.bytes.end());
  }
  void put_int(int kind, Index value) { put(kind, type::kInt, Packer().ints({value})); }
  void put_text(int kind, const std::string& value) {
    put(kind, type::kString, Packer().text(value));
  }

  template <class Fill>
  void put_block(int kind, Fill fill) {
    put_int(tag::kBlockStart, kind);
    fill();
    put_int(tag::kBlockEnd, kind);
  }

  std::vector<std::uint8_t> finish() {
    put(tag::kNothing, type::kVoid, Packer(), -1);
    return std::move(file_.bytes);
  }

 private:
  Packer file_;
};

void put_channel(Writer& writer, const Channel& channel, Index number) {
  std::string name = channel.name.substr(0, 15);
  name.resize(16);
  const int unit = channel.type == ChannelType::kGradiometer ? kTeslaPerMetre : kTesla;
  writer.put(tag::kChannel, type::kChannel,
             Packer()
                 .ints({number, number, kMegChannel})
                 .real(1)
                 .real(1)
                 .ints({channel.coil})
                 .columns(channel.position)
                 .columns(channel.axes)
                 .ints({unit, 0})
                 .text(name));
}

void put_info(Writer& writer, const MeasurementInfo& info, double sample_rate) {
  writer.put_block(block::kDigitizer, [&] {
    for (const auto& [kind, points] :
         {std::pair{kFiducialPoint, &info.fiducials}, {kShapePoint, &info.head_shape}}) {
      for (Index p = 0; p < points->cols(); ++p) {
        writer.put(tag::kPoint, type::kPoint, Packer().ints({kind, p + 1}).columns(points->col(p)));
      }
    }
  });
  if (info.device_to_head) {
    Packer record;
    record.ints({frame::kDevice, frame::kHead});
    for (const Transform& way : {*info.device_to_head, info.device_to_head->inverse()}) {
      record.columns(way.linear().transpose()).columns(way.translation());
    }
    writer.put(tag::kTransform, type::kTransform, record);
  }
  writer.put_int(tag::kChannelCount, std::ssize(info.channels));
  writer.put(tag::kSampleRate, type::kFloat, Packer().real(sample_rate));
  for (Index c = 0; c < std::ssize(info.channels); ++c)
    put_channel(writer, info.channels[c], c + 1);
}

void put_response(Writer& writer, const Response& response) {
  const Index first = std::lround(response.first_time * response.sample_rate);
  writer.put_text(tag::kComment, response.name);
  writer.put_int(tag::kFirstSample, first);
  writer.put_int(tag::kLastSample, first + response.data.cols() - 1);
  writer.put_block(block::kAspect, [&] {
    writer.put_int(tag::kAspectKind, kAverageAspect);
    writer.put_int(tag::kAverages, response.averages);
    writer.put(tag::kEpoch, type::kMatrix | type::kFloat,
               Packer()
                   .columns(response.data.transpose())
                   .ints({response.data.cols(), response.data.rows(), 2}));
  });
}

}  // namespace

std::vector<std::uint8_t> write_evoked(const MeasurementInfo& info,
                                       const std::vector<Response>& conditions) {
  const Response& response = conditions.front();
  Writer writer;
  writer.put_block(block::kMeasurement, [&] {
    writer.put_block(block::kInfo, [&] { put_info(writer, info, response.sample_rate); });
    writer.put_block(block::kProcessed, [&] {
      writer.put_block(block::kEvoked, [&] { put_response(writer, response); });
    });
  });
  return writer.finish();
}

std::vector<std::uint8_t> write_covariance(const Covariance& covariance) {
  constexpr Index kModelledExactly = 1'000'000;  // degrees of freedom
  std::string names;
  for (const std::string& name : covariance.channels) names += (names.empty() ? "" : ":") + name;
  Packer triangle;
  for (Index r = 0; r < covariance.matrix.rows(); ++r) {
    for (Index c = 0; c <= r; ++c)
      triangle.word(__builtin_bit_cast(std::uint64_t, covariance.matrix(r, c)), 8);
  }
  Writer writer;
  writer.put_block(block::kCovariance, [&] {
    writer.put_int(tag::kCovarianceKind, kNoiseCovariance);
    writer.put_int(tag::kCovarianceSize, covariance.matrix.rows());
    writer.put_int(tag::kCovarianceFreedom, kModelledExactly);
    writer.put_text(tag::kRowNames, names);
    writer.put(tag::kCovariance, type::kDouble, triangle);
  });
  return writer.finish();
}

}  // namespace qm::io::fif
