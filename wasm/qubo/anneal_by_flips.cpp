#include <array>
#include <numbers>

#include "qubo/solvers.h"
#include "support/random.h"

namespace qm {
namespace {

constexpr Index kGroup = Qubo::kRowStep;
constexpr Index kVectors = kGroup / kLanes;
using GroupValues = std::array<Lanes, kVectors>;

// Four xoshiro128+ generators side by side (Blackman & Vigna, 2021).
class LaneRandom {
 public:
  explicit LaneRandom(Random& seeder) {
    for (LaneBits& word : state_) {
      for (Index lane = 0; lane < kLanes; ++lane) word[lane] = seeder.bits() | 1U;
    }
  }

  // −ln u. Metropolis accepts a rise ΔE exactly when ΔE < −T ln u.
  Lanes exponential() {
    auto& [a, b, c, d] = state_;
    const auto top = __builtin_bit_cast(LaneInts, (a + d) >> 8);
    const LaneBits shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >> 21);
    return -log_positive((__builtin_convertvector(top, Lanes) + 0.5F) * 0x1p-24F);
  }

 private:
  std::array<LaneBits, 4> state_{};
};

// A flip changes the field on every other spin, but few spins are up. So no field is kept: a group
// of sixteen sums its fields from the spins that are up, and updates only its own as it flips.
class Chain {
 public:
  Chain(const Qubo& qubo, std::uint32_t seed)
      : size_(qubo.size()),
        linear_(qubo.padded_linear()),
        couplings_(kGroup, linear_.size() / kGroup * size_),
        spins_(linear_.size() / kGroup),
        up_(2 * linear_.size()),
        random_(seed, Stream::kAnnealing),
        thresholds_(random_) {
    for (Index g = 0; g < std::ssize(spins_); ++g) {
      couplings_.middleCols(g * size_, size_) = qubo.couplings().middleRows(g * kGroup, kGroup);
    }
  }

  Indices support() const { return {up_.begin(), up_.begin() + end_}; }

  void randomize() {
    std::fill(spins_.begin(), spins_.end(), 0);
    end_ = 0;
    for (Index i = 0; i < size_; ++i) {
      if (random_.uniform() < 0.5) continue;
      spins_[i / kGroup] |= 1U << (i % kGroup);
      up_[end_++] = i;
    }
  }

  // up_ is a queue: a group leaves at the front, and rejoins at the back with its new spins.
  void sweep(float temperature) {
    Index begin = 0;
    for (Index g = 0; g < std::ssize(spins_); ++g) {
      const float* couplings = &couplings_(0, g * size_);
      GroupValues fields{};
      add(fields, &linear_[g * kGroup], splat(1));
      for (Index at = begin; at < end_; ++at) add(fields, couplings + up_[at] * kGroup, splat(1));
      begin += __builtin_popcount(spins_[g]);
      spins_[g] = flip_in_order(spins_[g], fields, couplings + g * kGroup * kGroup, temperature);
      for (unsigned rest = spins_[g]; rest != 0; rest &= rest - 1) {
        up_[end_++] = g * kGroup + __builtin_ctz(rest);
      }
    }
    std::copy(up_.begin() + begin, up_.begin() + end_, up_.begin());
    end_ -= begin;
  }

 private:
  static void add(GroupValues& fields, const float* row, Lanes sign) {
    for (Index v = 0; v < kVectors; ++v) fields[v] += sign * load(row + v * kLanes);
  }

  // A spin's field is the cost of having it up. It ends its turn up if that is under its bar:
  // +threshold for a spin that was down, −threshold for one that was up.
  unsigned flip_in_order(unsigned spins, GroupValues fields, const float* within,
                         float temperature) {
    GroupValues bars{};
    for (Index v = 0; v < kVectors; ++v) {
      const LaneBits signs = (LaneBits{8, 4, 2, 1} * (spins >> (v * kLanes)) << 28) & 0x80000000U;
      const Lanes threshold = thresholds_.exponential() * temperature;
      bars[v] = __builtin_bit_cast(Lanes, __builtin_bit_cast(LaneBits, threshold) ^ signs);
    }
    for (unsigned waiting = ~0U;;) {
      unsigned would_be_up = 0;
      for (Index v = 0; v < kVectors; ++v)
        would_be_up |= bit_mask(fields[v] < bars[v]) << (v * kLanes);
      const unsigned flips = (would_be_up ^ spins) & waiting;
      if (flips == 0) return spins;
      const int next = __builtin_ctz(flips);
      spins ^= 1U << next;
      waiting = ~1U << next;
      const auto sign = static_cast<float>(static_cast<int>((spins >> next) & 1U) * 2 - 1);
      add(fields, within + next * kGroup, splat(sign));
    }
  }

  Index size_;
  VectorF linear_;
  MatrixF couplings_;            // for each group, its sixteen couplings to every spin
  std::vector<unsigned> spins_;  // a bit for each spin, by group
  Indices up_;
  Index end_ = 0;
  Random random_;
  LaneRandom thresholds_;
};

}  // namespace

BetaRange beta_range(const Ising& ising) {
  const double strongest = (ising.h.cwiseAbs() + ising.j.cwiseAbs().rowwise().sum()).maxCoeff();
  if (strongest == 0) return {0.1, 1};
  const auto size_if_any = [](double bias) {
    return bias == 0 ? std::numeric_limits<double>::infinity() : std::abs(bias);
  };
  const Vector weakest =
      ising.j.unaryExpr(size_if_any).rowwise().minCoeff().cwiseMin(ising.h.unaryExpr(size_if_any));
  const double gap = weakest.minCoeff();
  const auto spins_with_gap = static_cast<double>((weakest.array() == gap).count());
  return {std::numbers::ln2 / (2 * strongest), std::log(spins_with_gap / 0.01) / (2 * gap)};
}

Solution anneal_by_flips(const Qubo& qubo, const SolverOptions& options, std::uint32_t seed,
                         const Progress& progress) {
  const BetaRange range = beta_range(to_ising(qubo));
  std::vector<float> temperatures(options.sweeps);
  for (Index s = 0; s < options.sweeps; ++s) {
    temperatures[s] = static_cast<float>(1 / geometric(range.hot, range.cold, s, options.sweeps));
  }

  Chain chain(qubo, seed);
  Solution solution;
  for (Index read = 0; read < options.reads; ++read) {
    if (read % 10 == 0) {
      progress.report("Annealing", static_cast<double>(read), static_cast<double>(options.reads));
    }
    chain.randomize();
    for (const float temperature : temperatures) {
      chain.sweep(temperature);
      if (!options.record || read > 0) continue;
      solution.steps.push_back({temperature, qubo.energy(chain.support()), chain.support()});
    }
    solution.read_energies.push_back(solution.offer(qubo, chain.support()));
  }
  return solution;
}

}  // namespace qm
