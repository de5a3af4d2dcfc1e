#include "localize/refined/course_prior.h"

namespace qm {
namespace {

constexpr float kCyclesPower = 4;
constexpr float kUnlikeShare = 0.1F;
// σ of how one source's course differs from another's.
constexpr float kLogLengthSpread = 0.35F;
constexpr float kLatencySpread = 9;  // hops, of which a window has 16
constexpr float kCyclesSpread = 0.4F;
// A known course is named by its likeliest packet, as if it had this many nats of evidence.
constexpr float kKnownEvidence = 60;

// Fewer cycles are likelier, and every length is as likely however finely its packets tile time.
Eigen::ArrayXf plain_priors(const WavePackets& packets) {
  const Eigen::ArrayXf odds =
      packets.hops().array() * (1 + packets.cycles().array()).pow(-kCyclesPower);
  return odds / odds.sum();
}

Index nearest_packet(const WavePackets& packets, const Eigen::ArrayXf& priors,
                     const Vector& course) {
  const MatrixF coefficients = packets.analyze(course.transpose());
  Eigen::ArrayXf scores = priors.log();
  for (Index p = 0; p < scores.size(); ++p)
    scores[p] += kKnownEvidence * packets.best_phase(coefficients, p).energy;
  Index best = 0;
  scores.maxCoeff(&best);
  return best;
}

Eigen::ArrayXf likeness(const WavePackets& packets, Index to) {
  const float hop = packets.hops()[to];
  const Eigen::ArrayXf length = (packets.hops().array() / hop).log() / kLogLengthSpread;
  const Eigen::ArrayXf latency =
      (packets.centers().array() - packets.centers()[to]) / (kLatencySpread * hop);
  const Eigen::ArrayXf cycles = (packets.cycles().array() - packets.cycles()[to]) / kCyclesSpread;
  return (-(length.square() + latency.square() + cycles.square()) / 2).exp();
}

}  // namespace

VectorF log_course_priors(const WavePackets& packets, const Matrix& known) {
  const Eigen::ArrayXf plain = plain_priors(packets);
  Eigen::ArrayXf priors = plain;
  for (Index k = 0; k < known.cols(); ++k) {
    const Eigen::ArrayXf alike =
        plain * likeness(packets, nearest_packet(packets, plain, known.col(k)));
    priors += (1 - kUnlikeShare) / static_cast<float>(known.cols()) * (alike / alike.sum() - plain);
  }
  return priors.log();
}

}  // namespace qm
