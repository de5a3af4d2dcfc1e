#include "io/fif/writer.h"

#include "io/fif/tag_writer.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kRoomForHeader = 1U << 20U;  // bytes

void put_response(TagWriter& writer, const Response& response, bool is_shielded) {
  constexpr double kOnTheGrid = 1e-6;  // samples
  const double start = response.first_time * response.sample_rate;
  const Index first = std::lround(start);
  writer.put_text(tag::kComment, response.name);
  writer.put_int(tag::kFirstSample, first);
  writer.put_int(tag::kLastSample, first + response.data.cols() - 1);
  // A time has only single precision, so the sample stands alone where it says the same.
  if (std::abs(start - static_cast<double>(first)) > kOnTheGrid) {
    writer.put_real(tag::kFirstTime, response.first_time);
    writer.put_int(tag::kSampleCount, response.data.cols());
  }
  writer.put_block(is_shielded ? block::kShieldedAspect : block::kAspect, [&] {
    writer.put_int(tag::kAspectKind, response.is_plus_minus ? kPlusMinusAspect : kAverageAspect);
    writer.put_int(tag::kAverages, response.averages);
    writer.put_matrix(tag::kEpoch, response.data);
  });
}

}  // namespace

std::vector<std::uint8_t> write_evoked(const MeasurementInfo& info,
                                       const std::vector<Response>& conditions) {
  TagWriter writer(kRoomForHeader +
                   conditions.size() * conditions.front().data.size() * sizeof(float));
  writer.put_block(block::kMeasurement, [&] {
    writer.put_block(block::kInfo, [&] { put_info(writer, info, conditions.front().sample_rate); });
    writer.put_block(block::kProcessed, [&] {
      for (const Response& response : conditions) {
        writer.put_block(block::kEvoked,
                         [&] { put_response(writer, response, info.active_shielding); });
      }
    });
  });
  return writer.finish();
}

std::vector<std::uint8_t> write_covariance(const Covariance& covariance) {
  constexpr Index kModelledExactly = 1'000'000;  // degrees of freedom
  Packer triangle;
  for (Index r = 0; r < covariance.matrix.rows(); ++r) {
    for (Index c = 0; c <= r; ++c)
      triangle.word(__builtin_bit_cast(std::uint64_t, covariance.matrix(r, c)), 8);
  }
  TagWriter writer(kRoomForHeader + triangle.bytes.size());
  writer.put_block(block::kCovariance, [&] {
    writer.put_int(tag::kCovarianceKind, kNoiseCovariance);
    writer.put_int(tag::kCovarianceSize, covariance.matrix.rows());
    writer.put_int(tag::kCovarianceFreedom,
                   covariance.samples > 0 ? covariance.samples - 1 : kModelledExactly);
    writer.put_names(tag::kRowNames, covariance.channels);
    writer.put(tag::kCovariance, type::kDouble, triangle);
    put_projectors(writer, covariance.projectors);
    put_bad_channels(writer, covariance.bads);
  });
  return writer.finish();
}

}  // namespace qm::io::fif
