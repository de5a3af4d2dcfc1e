#include "localize/problem.h"

#include "support/error.h"

namespace qm {
namespace {

void check_finite(const Model& model, const Response& response) {
  if (response.data.allFinite()) return;
  for (Index c = 0; c < response.data.rows(); ++c) {
    for (Index t = 0; t < response.data.cols(); ++t) {
      if (std::isfinite(response.data(c, t))) continue;
      throw InputError("Channel ", model.channels[c].name, " of \"", response.name,
                       "\" holds NaN or infinity at ", response.time(t),
                       " s. Mark that channel as bad, or repair the data.");
    }
  }
}

// The samples among which the peak is sought.
Window search_range(const Response& response, const WindowOptions& options, Names& warnings) {
  const double start = response.first_time;
  const double end = response.time(response.data.cols() - 1);
  const double to = options.to.value_or(end);
  const double from = options.from.value_or(to > 0 ? std::max(0.0, start) : start);
  const Window range{response.samples_before(from), response.samples_through(to) - 1};
  if (range.size() < 1) {
    throw InputError("The window from ", from, " to ", to, " s holds no sample of \"",
                     response.name, "\", which runs from ", start, " to ", end,
                     " s. Choose a window inside that, in seconds.");
  }
  const double step = 1 / response.sample_rate;
  if (from < start - step || to > end + step) {
    warnings.push_back(
        text("The window was cut to the data, which run from ", start, " to ", end, " s."));
  }
  return range;
}

}  // namespace

Problem make_problem(const Model& model, const Response& response, const WindowOptions& options,
                     bool whole_response) {
  if (response.data.rows() != std::ssize(model.channels) || response.data.cols() == 0) {
    throw InputError("The data have ", response.data.rows(), " channels of ", response.data.cols(),
                     " samples, but the head has ", model.channels.size(),
                     " channels. Give one row for each of its channels.");
  }
  check_finite(model, response);
  Problem problem{&model,
                  {response.name, response.averages, response.first_time, response.sample_rate,
                   model.whitener.whiten(response.data)}};
  Window& window = problem.window;
  window = search_range(response, options, problem.warnings);
  const double power = problem.windowed().colwise().squaredNorm().maxCoeff(&window.peak);
  if (!(power > 0) || !std::isfinite(power)) {
    throw InputError(
        "The data of \"", response.name,
        "\" are zero or out of range in the window. Choose another window or condition.");
  }
  window.peak += window.first;
  if (!options.from && !options.to && !whole_response) {
    const auto half =
        static_cast<Index>(std::round(std::min(options.length / 2 * response.sample_rate, 1e9)));
    window.first = std::max<Index>(0, window.peak - half);
    window.last = std::min(response.data.cols() - 1, window.peak + half);
  }
  return problem;
}

}  // namespace qm
