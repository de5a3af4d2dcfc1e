#include "localize/refined/wave_packets.h"

#include <array>
#include <numbers>

#include "linalg/blocks.h"

namespace qm {
namespace {

constexpr std::array<Index, 5> kWidths{16, 32, 64, 128, 256};
constexpr Index kOverlap = 4;

// Windows of one width, each a quarter on from the last, centred from the first sample to the last.
struct Scale {
  Index width;
  MatrixF waves;  // width × width: the cosine and the sine of each frequency
  Factor analysis;

  Index hop() const { return width / kOverlap; }
  Index frames(Index samples) const { return samples / hop() + 1; }
  Index start(Index frame) const { return frame * hop() - width / 2; }
};

Scale make_scale(Index width) {
  const double turn = 2 * std::numbers::pi / static_cast<double>(width);
  const Eigen::ArrayXd times =
      Eigen::ArrayXd::LinSpaced(width, 0.5, static_cast<double>(width) - 0.5);
  const Eigen::ArrayXd window = (1 - (turn * times).cos()).matrix().normalized();
  MatrixF waves(width, width);
  for (Index f = 0; f < width / 2; ++f) {
    // The lowest packet is the window itself, and has no sine.
    const Eigen::ArrayXd phase = turn * static_cast<double>(f) * times;
    waves.col(2 * f) = (window * phase.cos()).cast<float>();
    waves.col(2 * f + 1) = (window * phase.sin()).cast<float>();
  }
  return {width, waves, Factor(waves)};
}

const std::vector<Scale>& scales() {
  static const std::vector<Scale> all = [] {
    std::vector<Scale> made;
    std::transform(kWidths.begin(), kWidths.end(), std::back_inserter(made), make_scale);
    return made;
  }();
  return all;
}

}  // namespace

WavePackets::WavePackets(Index samples) : samples_(samples) {
  for (const Scale& scale : scales()) count_ += scale.frames(samples) * scale.width / 2;
}

MatrixF WavePackets::analyze(const Matrix& signals) const {
  const Index margin = kWidths.back() / 2;
  Matrix padded = Matrix::Zero(samples_ + 2 * margin, signals.rows());
  padded.middleRows(margin, samples_) = signals.transpose();
  const Blocks packed = Blocks::from_columns(padded);

  // A row of the result is a lane of a panel.
  constexpr Index kPanelRows = 3 * kLanes;
  MatrixF coefficients(packed.panels() * kPanelRows, 2 * count_);
  std::vector<Lanes3> frame(kWidths.back());
  Index column = 0;
  for (const Scale& scale : scales()) {
    for (Index f = 0; f < scale.frames(samples_); ++f, column += scale.width) {
      for (Index p = 0; p < packed.panels(); ++p) {
        project(packed.panel(p).subspan(margin + scale.start(f)), scale.analysis, frame);
        for (Index c = 0; c < scale.width; ++c)
          std::memcpy(&coefficients(p * kPanelRows, column + c), &frame[c], sizeof(Lanes3));
      }
    }
  }
  return coefficients;
}

Vector WavePackets::synthesize(const VectorF& weights) const {
  const Index margin = kWidths.back() / 2;
  VectorF padded = VectorF::Zero(samples_ + 2 * margin);
  Index column = 0;
  for (const Scale& scale : scales()) {
    for (Index f = 0; f < scale.frames(samples_); ++f) {
      for (Index c = 0; c < scale.width; ++c, ++column) {
        if (weights[column] != 0)
          padded.segment(margin + scale.start(f), scale.width) +=
              weights[column] * scale.waves.col(c);
      }
    }
  }
  return padded.segment(margin, samples_).cast<double>();
}

VectorF WavePackets::noise_energies(const Matrix& noise) const {
  const VectorF squares = WavePackets(noise.cols()).analyze(noise).colwise().squaredNorm();
  VectorF energies(count_);
  Index column = 0;
  Index packet = 0;
  for (const Scale& scale : scales()) {
    const Index frames = scale.frames(noise.cols());
    float coverage = 0;  // how many whole windows the noise fills
    for (Index f = 0; f < frames; ++f) {
      const Index first = std::max<Index>(0, -scale.start(f));
      coverage += scale.waves.col(0)
                      .segment(first, std::min(scale.width, noise.cols() - scale.start(f)) - first)
                      .squaredNorm();
    }
    const VectorF by_wave =
        squares.segment(column, frames * scale.width).reshaped(scale.width, frames).rowwise().sum();
    const VectorF by_frequency = by_wave.reshaped(2, scale.width / 2).colwise().sum() / coverage;
    column += frames * scale.width;
    for (Index f = 0; f < scale.frames(samples_); ++f, packet += by_frequency.size())
      energies.segment(packet, by_frequency.size()) = by_frequency;
  }
  return energies;
}

}  // namespace qm
