#include "localize/refined/packets.h"

#include <complex>
#include <numbers>

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

// Bounds on the work.
constexpr double kMostCentres = 300;
constexpr Index kMostPacketsInCourse = 12;

struct Packet {
  double length;     // s, σ
  double frequency;  // rad/s
  double centre;     // s
};

// One σ apart in time and in frequency.
std::vector<Packet> lay_out(const CosineResponse& response, const RefinedOptions& options) {
  const double span = response.window_to - response.window_from;
  const double highest =
      std::numbers::pi * static_cast<double>(response.scales.size()) / response.duration;
  const double shortest = std::max({options.shortest_packet, span / kMostCentres, 1 / highest});
  std::vector<Packet> packets;
  const auto lengths = static_cast<int>(std::log2(
                           std::max(1.0, std::min(options.longest_packet, span) / shortest))) +
                       1;
  for (int octave = 0; octave < lengths; ++octave) {
    const double length = std::ldexp(shortest, octave);
    const double fastest =
        std::min(highest, 2 * std::numbers::pi * options.fastest_rhythm + 1 / length);
    const double centres = std::ceil(span / length) + 1;
    for (Index f = 0; static_cast<double>(f) <= fastest * length; ++f) {
      for (const double centre :
           Vector::LinSpaced(static_cast<Index>(centres), response.window_from, response.window_to))
        packets.push_back({length, static_cast<double>(f) / length, centre});
    }
  }
  return packets;
}

// A packet's coefficient of cos(ωt) follows from its Fourier transform, two Gaussians about ±ω₀.
// The odd phase of a plain Gaussian is taken to be its slope.
PacketShapes shapes_of(const CosineResponse& response, const RefinedOptions& options) {
  const std::vector<Packet> packets = lay_out(response, options);
  const Index count = response.scales.size();
  const double step = std::numbers::pi / response.duration;
  const Eigen::ArrayXd omega =
      Eigen::ArrayXd::LinSpaced(count, 0, static_cast<double>(count - 1)) * step;
  PacketShapes shapes{Blocks(std::ssize(packets), count), VectorF(std::ssize(packets))};
  Eigen::ArrayXd even;
  Eigen::ArrayXd odd;
  for (Index p = 0; p < std::ssize(packets); ++p) {
    const auto [length, frequency, centre] = packets[p];
    if (p == 0 || length != packets[p - 1].length || frequency != packets[p - 1].frequency) {
      // Cut off before the values become denormal in single precision, which is slow.
      const auto bump = [](const Eigen::ArrayXd& x) -> Eigen::ArrayXd {
        return (x.abs() < 6).select((-x.square() / 2).exp(), 0);
      };
      const Eigen::ArrayXd above = bump((omega - frequency) * length);
      const Eigen::ArrayXd below = bump((omega + frequency) * length);
      even = above + below;
      even[0] /= std::numbers::sqrt2;
      odd = frequency > 0 ? Eigen::ArrayXd(above - below) : omega * length * above;
    }
    shapes.log_speeds[p] = static_cast<float>(std::log(
        std::max(1.0, (frequency + 1 / length) / (2 * std::numbers::pi * options.free_speed))));
    const std::complex<double> turn = std::polar(1.0, step * centre);
    std::complex<double> phase = 1;
    for (Index k = 0; k < count; ++k, phase *= turn)
      shapes.blocks.set_row(p, k, {even[k] * phase.real(), odd[k] * phase.imag(), 0});
  }
  return shapes;
}

}  // namespace

Packets::Packets(const Model& model, const CosineResponse& response, const RefinedOptions& options)
    : shapes_(&model.cache.get<PacketShapes>(
          {response.duration, response.window_from, response.window_to,
           static_cast<double>(response.scales.size()), options.shortest_packet,
           options.longest_packet, options.fastest_rhythm, options.free_speed},
          [&] { return shapes_of(response, options); })),
      scales_(response.scales / response.scales.maxCoeff()) {
  const VectorF weights = scales_.cwiseAbs2().cast<float>();
  for (Index p = 0; p < shapes_->blocks.panels(); ++p) {
    // At an end of the stretch the odd phase vanishes, hence the ridge.
    const LanesSym g = gram(shapes_->blocks.panel(p), weights);
    const Lanes size = max(g.xx + g.yy, splat(1e-20F));
    const Lanes xx = g.xx / size + 1e-3F;
    const Lanes yy = g.yy / size + 1e-3F;
    const Lanes xy = g.xy / size;
    const Lanes factor = 1 / ((xx * yy - xy * xy) * size);
    inverse_grams_.push_back({yy * factor, -xy * factor, Lanes{}, xx * factor, Lanes{}, Lanes{}});
  }
}

std::vector<Packets::Best> Packets::best_for(const Matrix& signals, double speed_price, Index most,
                                             double margin) const {
  const Blocks products =
      project(shapes_->blocks, Factor(Matrix(scales_.asDiagonal() * signals.transpose())));
  VectorF energies(products.panels() * kLanes);
  for (Index p = 0; p < products.panels(); ++p) {
    Lanes energy{};
    for (const Lanes3& row : products.panel(p)) energy += dot(row, inverse_grams_[p] * row);
    store(&energies[p * kLanes], energy);
  }
  const VectorF prices = static_cast<float>(speed_price) * shapes_->log_speeds;
  std::vector<Best> best;
  for (const Index p : top(energies.head(products.count()) - prices, most)) {
    if (!best.empty() && energies[p] - prices[p] < best[0].energy - best[0].price - margin) break;
    best.push_back({energies[p], prices[p],
                    thin_svd(scales_.asDiagonal() * shapes_->blocks.block(p), 0.03).u});
  }
  return best;
}

Vector Packets::denoised(const Vector& signal, double price) const {
  Matrix basis(signal.size(), 0);
  Vector rest = signal;
  for (Index step = 0; step < kMostPacketsInCourse && basis.cols() < signal.size(); ++step) {
    const Best best = best_for(rest.transpose(), 0, 1, 0).front();
    if (step > 0 && best.energy < price) break;
    const Matrix added = thin_svd(without(basis, best.phases), 0.03).u;
    basis.conservativeResize(Eigen::NoChange, basis.cols() + added.cols());
    basis.rightCols(added.cols()) = added;
    rest = without(added, rest);
  }
  return signal - rest;
}

}  // namespace qm
