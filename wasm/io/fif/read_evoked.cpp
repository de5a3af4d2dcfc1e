#include "head/name_index.h"
#include "io/fif/codes.h"
#include "io/fif/info.h"
#include "io/fif/readers.h"

namespace qm::io::fif {
namespace {

void check_size(double channels, double samples, double conditions) {
  check_limit(samples, limit::kSamples, "samples in one response");
  check_limit(conditions, limit::kConditions, "or more conditions");
  check_limit(channels * samples * conditions, limit::kDataValues,
              "or more values in its averages");
}

void calibrate(Matrix& data, const std::vector<Channel>& channels) {
  for (Index c = 0; c < data.rows(); ++c) data.row(c) *= channels[c].calibration;
}

// One matrix, or one tag for each channel.
Matrix read_samples(const Block& aspect, Index channels) {
  std::vector<const Tag*> rows;
  for (const Tag& found : aspect.tags) {
    if (found.kind == tag::kEpoch) rows.push_back(&found);
  }
  if (rows.size() == 1 && rows[0]->is_matrix()) {
    if (rows[0]->array(2).shape[0] != channels) throw damaged("the data do not match the channels");
    return rows[0]->matrix();
  }
  if (std::ssize(rows) != channels || rows[0]->numbers().size() == 0)
    throw damaged("the data do not match the channels");
  const Index samples = rows[0]->numbers().size();
  check_size(static_cast<double>(channels), static_cast<double>(samples), 1);
  Matrix data(channels, samples);
  for (Index c = 0; c < channels; ++c) {
    const Numbers values = rows[c]->numbers();
    for (Index t = 0; t < samples; ++t) data(c, t) = values[t];
  }
  return data;
}

// A response may list channels of its own. Those of the header that it lacks become NaN.
Matrix in_header_order(const Matrix& data, const std::vector<Channel>& own,
                       const MeasurementInfo& info) {
  check_size(static_cast<double>(info.channels.size()), static_cast<double>(data.cols()), 1);
  const NameIndex index(names_of(own));
  Matrix ordered = Matrix::Constant(std::ssize(info.channels), data.cols(), std::nan(""));
  for (Index c = 0; c < ordered.rows(); ++c) {
    if (const auto row = index.find(info.channels[c].name)) ordered.row(c) = data.row(*row);
  }
  return ordered;
}

Response read_average(const Block& evoked, const Block& aspect, const MeasurementInfo& info) {
  const std::vector<Channel> own = read_channels(evoked);
  const std::vector<Channel>& channels = own.empty() ? info.channels : own;
  const Tag* rate = evoked.find(tag::kSampleRate);
  const Tag* start = evoked.find(tag::kFirstTime);
  Response response{.name = aspect.text_or(tag::kComment, evoked.text_or(tag::kComment, "")),
                    .averages = std::max(1, aspect.integer_or(tag::kAverages, 1)),
                    .sample_rate = rate == nullptr ? info.sample_rate : rate->real(),
                    .data = read_samples(aspect, std::ssize(channels)),
                    .is_plus_minus = aspect.integer_or(tag::kAspectKind, 0) == kPlusMinusAspect};
  if (response.sample_rate < 1) throw damaged("it has no plausible sample rate");
  response.first_time =
      start != nullptr
          ? start->real()
          : evoked.require(tag::kFirstSample, "the first sample").integer() / response.sample_rate;
  calibrate(response.data, channels);
  if (!own.empty()) response.data = in_header_order(response.data, own, info);
  return response;
}

}  // namespace

std::vector<Response> read_evoked(const std::vector<const Block*>& blocks,
                                  const MeasurementInfo& info) {
  std::vector<Response> responses;
  double values = 0;
  for (const Block* evoked : blocks) {
    for (const Block& aspect : evoked->children) {
      if (aspect.kind != block::kAspect && aspect.kind != block::kShieldedAspect) continue;
      if (aspect.integer_or(tag::kAspectKind, kAverageAspect) == kErrorAspect) continue;
      Response& response = responses.emplace_back(read_average(*evoked, aspect, info));
      if (response.name.empty()) response.name = text("Condition ", responses.size() - 1);
      values += static_cast<double>(response.data.size());
      check_size(0, static_cast<double>(response.data.cols()),
                 static_cast<double>(responses.size()));
      check_limit(values, limit::kDataValues, "or more values in its averages");
    }
  }
  if (responses.empty()) {
    throw InputError("The file holds no average, only standard errors. Save the averages instead.");
  }
  return responses;
}

}  // namespace qm::io::fif
