#include "localize/problem.h"

#include "linalg/order.h"
#include "localize/artefacts.h"
#include "support/error.h"

namespace qm {
namespace {

void check_finite(const Model& model, const Response& response) {
  if (response.data.allFinite()) return;
  for (Index c = 0; c < response.data.rows(); ++c) {
    for (Index t = 0; t < response.data.cols(); ++t) {
      if (std::isfinite(response.data(c, t))) continue;
      throw InputError("Channel ", model.channels[c].name, " of \"", response.name,
                       "\" holds NaN or infinity at ", in_ms(response.time(t)),
                       " ms. Mark that channel as bad, or repair the data.");
    }
  }
}

// The samples among which the peak is sought.
Window search_range(const Response& response, const WindowOptions& options,
                    Diagnostics& diagnostics) {
  const double start = response.first_time;
  const double end = response.time(response.data.cols() - 1);
  const double to = options.to.value_or(end);
  const double from = options.from.value_or(to > 0 ? std::max(0.0, start) : start);
  const Window range{response.samples_before(from), response.samples_through(to) - 1};
  if (range.size() < 1) {
    throw InputError("The window from ", in_ms(from), " to ", in_ms(to),
                     " ms holds no sample of \"", response.name, "\", which runs from ",
                     in_ms(start), " to ", in_ms(end), " ms. Choose a window inside that.");
  }
  const double step = 1 / response.sample_rate;
  if (from < start - step || to > end + step) {
    diagnostics += note("window-cut", "The window was cut to the data, which run from ",
                        in_ms(start), " to ", in_ms(end), " ms.")
                       .during(start, end);
  }
  return range;
}

Diagnostic describe(const Artefact& artefact, const Response& response, bool is_searched) {
  const double from = response.time(artefact.first);
  const double to = response.time(artefact.last);
  const std::string taken =
      text("An artefact from ", in_ms(from), " to ", in_ms(to), " ms was taken out of the data: ");
  const char* cause = artefact.kind == ArtefactKind::kAbrupt ? "a sudden step"
                                                             : "a field that no brain source makes";
  Diagnostic found = artefact.kind == ArtefactKind::kBlink
                         ? note("blink", taken, "a blink or an eye movement.")
                         : note("artefact", taken, cause, ", such as a stimulus pulse or a jump.");
  found.times = {from, to};
  if (!is_searched) return found;
  found.severity = Severity::kWarning;
  found.message +=
      " Some of the response may have gone with it. Choose a window that avoids it, or reject such "
      "epochs.";
  return found;
}

// Filtering can smooth a pulse until only its time gives it away.
Finding check_peak_time(const Problem& problem) {
  constexpr double kEarliest = 0.015;  // s
  constexpr double kLongestPulse = 0.04;
  const Response& response = problem.response;
  const Vector power = response.data.colwise().squaredNorm();
  const Index peak = problem.window.peak;
  const double half = (power[peak] + median(power)) / 2;
  if (std::abs(response.time(peak)) > kEarliest || half < 1.5 * median(power)) return std::nullopt;
  Window burst{peak, peak};
  while (burst.first > 0 && power[burst.first - 1] > half) --burst.first;
  while (burst.last + 1 < power.size() && power[burst.last + 1] > half) ++burst.last;
  if (static_cast<double>(burst.size()) > kLongestPulse * response.sample_rate) return std::nullopt;
  return warning("early-peak", "The field peaks briefly at ", in_ms(response.time(peak)),
                 " ms, before any stimulus could reach the cortex. If time zero is a stimulus, "
                 "this is its artefact: start the window later.")
      .during(response.time(burst.first), response.time(burst.last));
}

Finding check_plus_minus(const Response& response) {
  if (!response.is_plus_minus) return std::nullopt;
  return doubt("plus-minus",
               "This is a plus-minus average, in which the response cancels and only noise is "
               "left. Choose the plain average.");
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
  if (!response.noise_averages.empty()) problem.noise_averages = &response.noise_averages;
  Window& window = problem.window;
  window = search_range(response, options, problem.diagnostics);
  problem.diagnostics += check_plus_minus(response);
  if (options.remove_artefacts) {
    for (const Artefact& artefact : remove_artefacts(model, problem.response)) {
      problem.diagnostics += describe(
          artefact, response, artefact.first <= window.last && artefact.last >= window.first);
    }
  }
  const double power = problem.windowed().colwise().squaredNorm().maxCoeff(&window.peak);
  if (!(power > 0) || !std::isfinite(power)) {
    throw InputError(
        "The data of \"", response.name,
        "\" are zero or out of range in the window. Choose another window or condition.");
  }
  window.peak += window.first;
  problem.diagnostics += check_peak_time(problem);
  if (!options.from && !options.to && !whole_response) {
    const auto half =
        static_cast<Index>(std::round(std::min(options.length / 2 * response.sample_rate, 1e9)));
    window.first = std::max<Index>(0, window.peak - half);
    window.last = std::min(response.data.cols() - 1, window.peak + half);
  }
  return problem;
}

}  // namespace qm
