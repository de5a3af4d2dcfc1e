#include "localize/artefacts.h"

#include <array>
#include <functional>

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/problem.h"

namespace qm {
namespace {

constexpr Index kMostArtefacts = 40;
constexpr Index kFewestSamples = 12;

// The last patterns, which together hold this much of a typical source's field, are "quiet".
constexpr double kQuietShare = 0.01;
constexpr double kForeignShare = 0.12;  // of a field in the quiet patterns, if it is an artefact's
constexpr double kForeignContrast = 4;  // its energy there, over the usual
constexpr double kDipolar = 0.5;        // a field of which one dipole explains this much is spared
constexpr std::array kEdgeLengths{0.02, 0.08};  // s

constexpr double kAbruptContrast = 10;  // a step's energy, over the usual
constexpr double kAbruptRatio = 30;     // and over that of the step just before or after
constexpr double kAbruptOverNoise = 4;
constexpr double kFirstArrival = 0.012;  // s: no stimulus reaches the cortex sooner
constexpr double kPlainlyDipolar = 0.9;

constexpr double kBlinkContrast = 20;
constexpr double kBlinkLike = 0.6;  // the share of the potentials that a blink's pattern explains
constexpr double kLeastEyeShare = 0.4;
constexpr double kEyesOverBrain = 0.9;   // the eyes' model is rough, so they need not quite win
constexpr double kShortestBlink = 0.06;  // s

// A field that was found at a sample.
struct Sighting {
  ArtefactKind kind;
  Vector field;
  Index sample;
};

Index samples_in(double seconds, const Response& response) {
  return std::clamp<Index>(std::lround(seconds * response.sample_rate), 1,
                           response.data.cols() / 3);
}

// The energy of y(t + lag) − y(t) in the last `rows` patterns.
Vector step_energies(const Matrix& data, Index rows, Index lag) {
  const Index count = data.cols() - lag;
  return (data.bottomRightCorner(rows, count) - data.bottomLeftCorner(rows, count))
      .colwise()
      .squaredNorm();
}

// The median, without the zeros of padding.
double usual_of(const Vector& energies) {
  const auto zeros = static_cast<double>((energies.array() == 0).count());
  return quantile(energies, (1 + zeros / static_cast<double>(energies.size())) / 2);
}

// The most energy of a field that one dipole explains.
double dipole_energy(const Model& model, const Vector& field) {
  const Blocks overlaps = project(model.gain.basis, Factor(Matrix(field.normalized())));
  Lanes most{};
  for (Index p = 0; p < overlaps.panels(); ++p)
    most = max(most, dot(overlaps.panel(p)[0], overlaps.panel(p)[0]));
  return std::max({most[0], most[1], most[2], most[3]}) * field.squaredNorm();
}

Index quiet_rows(const Model& model) {
  const Vector& shares = model.pattern_shares;
  Index rows = 0;
  for (double held = 0; rows < shares.size(); ++rows) {
    held += shares[shares.size() - 1 - rows];
    if (held > kQuietShare) break;
  }
  return rows;
}

// A drift is as steep a little earlier or later.
bool is_edge(const Vector& steps, Index at, Index lag) {
  const Index reach = lag + lag / 4 + 1;
  const auto is_calm = [&](Index t) {
    return t >= 0 && t < steps.size() && steps[t] < steps[at] / 4;
  };
  return is_calm(at - reach) || is_calm(at + reach);
}

// Edges are sought and not levels, since offsets and drifts are ordinary, and edges are few.
std::optional<Sighting> sight_foreign(const Model& model, const Response& white) {
  const Matrix& data = white.data;
  const Index rows = quiet_rows(model);
  if (rows < 3) return std::nullopt;
  for (const double length : kEdgeLengths) {
    const Index lag = samples_in(length, white);
    const Vector quiet = step_energies(data, rows, lag);
    const double usual = usual_of(quiet);
    const double chance = 10 * std::sqrt(2.0 / static_cast<double>(rows));
    Index at = 0;
    if (quiet.maxCoeff(&at) <= (kForeignContrast + chance) * usual) continue;
    if (!is_edge(quiet, at, lag)) continue;
    const Vector field = data.col(at + lag) - data.col(at);
    const double excess = field.squaredNorm() - usual_of(step_energies(data, data.rows(), lag));
    if (quiet[at] - usual < kForeignShare * excess ||
        dipole_energy(model, field) > kDipolar * excess)
      continue;
    const bool is_rising = data.col(at + lag).squaredNorm() > data.col(at).squaredNorm();
    return Sighting{ArtefactKind::kForeign, field, is_rising ? at + lag : at};
  }
  return std::nullopt;
}

std::optional<Sighting> sight_abrupt(const Model& model, const Response& white) {
  const Matrix& data = white.data;
  const Vector steps = step_energies(data, data.rows(), 1);
  Index at = 0;
  const double largest = steps.maxCoeff(&at);
  const double usual = usual_of(steps);
  const double beside =
      std::min(steps[std::max<Index>(at - 1, 0)], steps[std::min(at + 1, steps.size() - 1)]);
  if (largest <= kAbruptContrast * usual || largest < kAbruptRatio * (beside - 2 * usual))
    return std::nullopt;
  const Vector field = data.col(at + 1) - data.col(at);
  const Vector along = inner(data, field) / largest;
  Index back = 0;
  const bool is_pulse =
      (along.tail(steps.size()) - along.head(steps.size())).minCoeff(&back) < -0.5;
  // Where two stretches of smooth noise were joined, the one step is no larger than the noise.
  const Vector slow = step_energies(data, data.rows(), samples_in(kEdgeLengths.back(), white));
  if (!is_pulse && largest < kAbruptOverNoise * usual_of(slow)) return std::nullopt;
  // People simulate sources that switch on and off, and some do so from time zero without noise.
  const Index onset = is_pulse ? std::min(at, back) : at;
  const bool is_at_stimulus = std::abs(white.time(onset)) < kFirstArrival && usual > 1e-6 * largest;
  if (!is_at_stimulus && dipole_energy(model, field) > kPlainlyDipolar * (largest - usual))
    return std::nullopt;
  const bool is_rising = data.col(at + 1).squaredNorm() > data.col(at).squaredNorm();
  return Sighting{ArtefactKind::kAbrupt, field, is_rising ? at + 1 : at};
}

// A large and slow excursion along these whitened directions, whose field passes the test. A
// stronger response may lie partly along them too, so the next largest are tried as well.
std::optional<Sighting> sight_slow(const Matrix& directions, const Response& white,
                                   const std::function<bool(const Vector&)>& is_from_eyes) {
  constexpr int kTries = 3;
  if (directions.isZero(0)) return std::nullopt;
  const Matrix& data = white.data;
  const Matrix in_eyes = inner(directions, data);
  // A blink may fill most of an epoch, so its quietest part is the measure.
  Vector energies = in_eyes.colwise().squaredNorm();
  const double noise =
      usual_of(step_energies(in_eyes, in_eyes.rows(), samples_in(0.02, white))) / 2;
  const double bar = kBlinkContrast * std::max(noise, quantile(energies, 0.25));
  const Index half = samples_in(kShortestBlink / 2, white);
  for (int attempt = 0; attempt < kTries; ++attempt) {
    Index at = 0;
    const double largest = energies.maxCoeff(&at);
    if (largest <= bar) break;
    const Vector course = inner(in_eyes, in_eyes.col(at)) / largest;
    // A lid falls faster than it rises, so the peak need not be in the middle.
    Window span{at, at};
    while (span.first > 0 && course[span.first - 1] >= 0.3) --span.first;
    while (span.last + 1 < course.size() && course[span.last + 1] >= 0.3) ++span.last;
    const Index first = std::max(span.first, at - half);
    const Vector field = Window{first, std::min(span.last, at + half)}.of(data).rowwise().mean();
    const bool is_cut = span.first == 0 || span.last + 1 == course.size();
    if (span.size() > (is_cut ? half : 2 * half) && is_from_eyes(field))
      return Sighting{ArtefactKind::kBlink, field, at};
    for (Index t = at + 1; t < energies.size() && energies[t] > bar; ++t) energies[t] = 0;
    for (Index t = at; t >= 0 && energies[t] > bar; --t) energies[t] = 0;
  }
  return std::nullopt;
}

std::optional<Sighting> sight_eyes(const Model& model, const Response& white) {
  return sight_slow(model.eyes, white, [&](const Vector& field) {
    const double by_eyes = inner(model.eyes, field).squaredNorm();
    return by_eyes >= kLeastEyeShare * field.squaredNorm() &&
           by_eyes >= kEyesOverBrain * dipole_energy(model, field);
  });
}

// Whitening magnifies the error of any model of the eyes, so the electrodes are read directly too.
std::optional<Sighting> sight_blink(const Model& model, const Response& white) {
  if (model.whitener.eeg_rank == 0) return std::nullopt;
  return sight_slow(times(model.whitener.to_sensors, model.blink), white, [&](const Vector& field) {
    // Teslas are negligible beside volts.
    const Vector measured = inner(model.whitener.to_sensors, field).stableNormalized();
    return std::pow(measured.dot(model.blink), 2) > kBlinkLike;
  });
}

// The sighted field's size at each sample, read where brain sources interfere least.
Vector course_of(const Sighting& sighting, const Model& model, const Matrix& data) {
  const double half_damped = kQuietShare / static_cast<double>(data.rows());
  const Vector filter = sighting.field.array() / (half_damped + model.pattern_shares.array());
  return inner(data, filter) / filter.dot(sighting.field);
}

// The samples around the sighting in which the course stands out, across its own zero crossings.
Artefact extent_of(const Sighting& sighting, const Vector& course, const Response& white) {
  const Index gap = samples_in(0.02, white);
  const double noise = std::sqrt(usual_of(step_energies(course.transpose(), 1, gap)));
  const double bar = std::min(3 * noise, 0.1 * std::abs(course[sighting.sample]));
  Artefact artefact{sighting.kind, sighting.sample, sighting.sample};
  const auto stands_out = [&](Index t, Index edge) {
    return std::abs(course[t]) > (std::abs(t - edge) == 1 ? bar : 4 * noise);
  };
  for (Index t = artefact.last + 1; t < course.size() && t <= artefact.last + gap; ++t) {
    if (stands_out(t, artefact.last)) artefact.last = t;
  }
  for (Index t = artefact.first - 1; t >= 0 && t >= artefact.first - gap; --t) {
    if (stands_out(t, artefact.first)) artefact.first = t;
  }
  return artefact;
}

// A brief artefact is measured from the line that bridges it. Taking the slow noise under it away
// too would leave a notch, as sharp as the pulse was.
void subtract(const Artefact& artefact, const Vector& course, Response& white) {
  constexpr double kLongestBridge = 0.06;  // s
  const Index length = artefact.last - artefact.first + 1;
  Matrix excess = white.data.middleCols(artefact.first, length);
  Vector along = course.segment(artefact.first, length);
  if (artefact.first > 0 && artefact.last + 1 < course.size() &&
      length <= samples_in(kLongestBridge, white)) {
    const Indices ends{artefact.first - 1, artefact.last + 1};
    Matrix bridge(2, length);
    bridge.row(1) = Vector::LinSpaced(length + 2, 0, 1).segment(1, length);
    bridge.row(0) = 1 - bridge.row(1).array();
    excess -= times(white.data(Eigen::indexing::all, ends), bridge);
    along -= inner(bridge, course(ends));
  }
  along.stableNormalize();
  white.data.middleCols(artefact.first, length) -= outer(times(excess, along), along);
}

// One that overlaps an earlier one is a further pattern of the same.
void record(const Artefact& artefact, std::vector<Artefact>& found) {
  for (Artefact& known : found) {
    if (artefact.first > known.last + 1 || artefact.last < known.first - 1) continue;
    known.first = std::min(known.first, artefact.first);
    known.last = std::max(known.last, artefact.last);
    return;
  }
  found.push_back(artefact);
}

}  // namespace

std::vector<Artefact> remove_artefacts(const Model& model, Response& white) {
  std::vector<Artefact> found;
  for (Index pass = 0; pass < kMostArtefacts && white.data.cols() >= kFewestSamples; ++pass) {
    std::optional<Sighting> sighting = sight_blink(model, white);
    if (!sighting) sighting = sight_eyes(model, white);
    if (!sighting) sighting = sight_foreign(model, white);
    if (!sighting) sighting = sight_abrupt(model, white);
    if (!sighting) break;
    const Vector course = course_of(*sighting, model, white.data);
    const Artefact artefact = extent_of(*sighting, course, white);
    subtract(artefact, course, white);
    record(artefact, found);
  }
  return found;
}

}  // namespace qm
