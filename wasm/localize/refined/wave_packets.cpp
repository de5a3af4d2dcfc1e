#include "localize/refined/wave_packets.h"

#include <array>
#include <numbers>

namespace qm {
namespace {

constexpr Index kNarrowest = 16;
constexpr Index kWidest = 256;
constexpr Index kBriefCycles = 8;
// Half an octave apart. A brief packet counts its cycles over 12 hops, and lasts 16.
constexpr std::array<Index, 8> kBriefHops{2, 3, 4, 6, 8, 11, 16, 23};
// The noise's own spectrum is believed only where it is this far above white.
constexpr float kSpectrumSlack = 0.25F;

Eigen::ArrayXd phases(Index length, Index period) {
  return Eigen::ArrayXd::LinSpaced(length, 0.5, static_cast<double>(length) - 0.5) * 2 *
         std::numbers::pi / static_cast<double>(period);
}

Eigen::ArrayXd hann(Index length) { return 1 - phases(length, length).cos(); }

// Of 0, 1, 2, … cycles in `period`. The lowest packet is the window itself, and has no sine.
Matrix windowed_waves(const Eigen::ArrayXd& window, Index period, Index packets) {
  const Eigen::ArrayXd cosine = phases(window.size(), period).cos();
  const Eigen::ArrayXd sine = phases(window.size(), period).sin();
  Eigen::ArrayXXd waves = Eigen::ArrayXXd::Zero(window.size(), 2 * packets);
  waves.col(0) = window.matrix().normalized();
  for (Index c = 2; c < waves.cols(); c += 2) {
    waves.col(c) = waves.col(c - 2) * cosine - waves.col(c - 1) * sine;
    waves.col(c + 1) = waves.col(c - 2) * sine + waves.col(c - 1) * cosine;
  }
  return waves;
}

Scale make_scale(Index hop, const Matrix& waves) {
  return {hop, waves.cast<float>(), Factor(waves)};
}

// The two waves of each packet come out orthogonal, and of one size.
Matrix through_filter(const Matrix& waves, const Vector& filter) {
  Matrix filtered = Matrix::Zero(waves.rows() + filter.size() - 1, waves.cols());
  for (Index lag = 0; lag < filter.size(); ++lag)
    filtered.middleRows(filter.size() - 1 - lag, waves.rows()) += filter[lag] * waves;
  for (Index c = 0; c < filtered.cols(); c += 2) {
    filtered.col(c).normalize();
    filtered.col(c + 1) -= filtered.col(c) * filtered.col(c).dot(filtered.col(c + 1));
    filtered.col(c + 1).normalize();
    filtered.middleCols<2>(c).normalize();
  }
  return filtered;
}

}  // namespace

const Scales& broadband_scales() {
  static const Scales all = [] {
    Scales made;
    for (Index width = kNarrowest; width <= kWidest; width *= 2)
      made.push_back(make_scale(width / 4, windowed_waves(hann(width), width, width / 2)));
    return made;
  }();
  return all;
}

Scales brief_scales(const Vector& filter) {
  Scales made;
  for (const Index hop : kBriefHops) {
    // The filter amplifies a Hann window's corners; its square has none.
    const Matrix waves =
        windowed_waves(hann(16 * hop).square(), 12 * hop, std::min(kBriefCycles + 1, hop * 3 / 2));
    made.push_back(make_scale(hop, through_filter(waves, filter)));
  }
  return made;
}

WavePackets::WavePackets(const Scales& scales, Index samples)
    : scales_(&scales), samples_(samples), margin_(scales.back().length() / 2 + 1) {
  for (const Scale& scale : scales) {
    const Index added = scale.frames(samples) * scale.packets();
    cycles_.conservativeResize(count() + added);
    hops_.conservativeResize(count());
    hops_.tail(added).setConstant(static_cast<float>(scale.hop));
    centers_.conservativeResize(count());
    for (Index p = 0; p < added; ++p) {
      const Index frame = p / scale.packets();
      cycles_[count() - added + p] = static_cast<float>(p % scale.packets());
      centers_[count() - added + p] = static_cast<float>(frame * scale.hop);
    }
  }
}

MatrixF WavePackets::analyze(const Matrix& signals) const {
  Matrix padded = Matrix::Zero(samples_ + 2 * margin_, signals.rows());
  padded.middleRows(margin_, samples_) = signals.transpose();
  const Blocks packed = Blocks::from_columns(padded);

  // A row of the result is a lane of a panel.
  constexpr Index kPanelRows = 3 * kLanes;
  MatrixF coefficients(packed.panels() * kPanelRows, 2 * count());
  std::vector<Lanes3> frame(kWidest);
  Index column = 0;
  for (const Scale& scale : *scales_) {
    for (Index f = 0; f < scale.frames(samples_); ++f, column += scale.waves.cols()) {
      for (Index p = 0; p < packed.panels(); ++p) {
        project(packed.panel(p).subspan(margin_ + scale.start(f)), scale.analysis, frame);
        for (Index c = 0; c < scale.waves.cols(); ++c)
          std::memcpy(&coefficients(p * kPanelRows, column + c), &frame[c], sizeof(Lanes3));
      }
    }
  }
  return coefficients;
}

Phase WavePackets::best_phase(const MatrixF& coefficients, Index packet) const {
  const auto pair = coefficients.middleCols<2>(2 * packet);
  const float cosines = pair.col(0).squaredNorm();
  const float sines = pair.col(1).squaredNorm();
  const float half = (cosines - sines) / 2;
  const float mixed = pair.col(0).dot(pair.col(1));
  const float radius = std::sqrt(half * half + mixed * mixed);
  // The two waves of a packet have half a unit of energy each, and a lone window a whole one.
  const float share = cycles_[packet] == 0 ? 1 : 0.5F;
  return {half >= 0 ? Eigen::Vector2f(radius + half, mixed) : Eigen::Vector2f(mixed, radius - half),
          ((cosines + sines) / 2 + radius) / share};
}

Vector WavePackets::synthesize(const VectorF& weights) const {
  VectorF padded = VectorF::Zero(samples_ + 2 * margin_);
  Index column = 0;
  for (const Scale& scale : *scales_) {
    for (Index f = 0; f < scale.frames(samples_); ++f) {
      for (Index c = 0; c < scale.waves.cols(); ++c, ++column) {
        if (weights[column] != 0)
          padded.segment(margin_ + scale.start(f), scale.length()) +=
              weights[column] * scale.waves.col(c);
      }
    }
  }
  return padded.segment(margin_, samples_).cast<double>();
}

VectorF WavePackets::noise_energies(const Matrix& noise, double white_level) const {
  const VectorF squares =
      WavePackets(*scales_, noise.cols()).analyze(noise).colwise().squaredNorm();
  VectorF energies(count());
  Index column = 0;
  Index packet = 0;
  for (const Scale& scale : *scales_) {
    const Index frames = scale.frames(noise.cols());
    const Index waves = scale.waves.cols();
    float coverage = 0;  // how many whole windows the noise fills
    for (Index f = 0; f < frames; ++f) {
      const Index first = std::max<Index>(0, -scale.start(f));
      coverage +=
          scale.waves.col(0)
              .segment(first, std::min(scale.length(), noise.cols() - scale.start(f)) - first)
              .squaredNorm();
    }
    const VectorF by_wave =
        squares.segment(column, frames * waves).reshaped(waves, frames).rowwise().sum();
    const VectorF by_frequency = by_wave.reshaped(2, scale.packets()).colwise().sum() / coverage;
    column += frames * waves;
    for (Index f = 0; f < scale.frames(samples_); ++f, packet += by_frequency.size())
      energies.segment(packet, by_frequency.size()) = by_frequency;
  }
  const auto white = static_cast<float>(white_level);
  return (energies.array() - kSpectrumSlack * white).max(white);
}

}  // namespace qm
