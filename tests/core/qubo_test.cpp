#include <gtest/gtest.h>

#include "fixtures.h"
#include "linalg/dense.h"
#include "qubo/scores.h"

namespace qm {
namespace {

// The paper's equations as they are printed, in sensor space.
class PlainMethod {
 public:
  PlainMethod(const Gain& gain, const Matrix& data) : gain_(&gain), data_(data.normalized()) {}

  Matrix fit(const Indices& groups, const Matrix& target) const {
    Matrix a(target.rows(), 3 * std::ssize(groups));
    for (Index g = 0; g < std::ssize(groups); ++g) {
      const Matrix block = gain_->block(groups[g]);
      a.middleCols<3>(3 * g) = block / std::pow(block.norm(), 0.75);
    }
    Matrix normal = inner(a, a);
    normal.diagonal().array() +=
        0.01 * normal.trace() / static_cast<double>(gain_->columns * std::ssize(groups));
    return times(a, solve_symmetric(normal, inner(a, target)));
  }

  std::vector<Matrix> templates(const Indices& candidates, Index rounds, Index per_round) const {
    std::vector<Matrix> made(candidates.size());
    Indices seeds;
    Matrix residual = data_;
    for (Index round = 0; round <= rounds; ++round) {
      VectorF reductions(std::ssize(candidates));
      for (Index c = 0; c < reductions.size(); ++c) {
        reductions[c] = static_cast<float>(
            residual.squaredNorm() - (residual - fit({candidates[c]}, residual)).squaredNorm());
      }
      Indices ranked;
      for (const Index c : top(reductions, round < rounds ? per_round : reductions.size())) {
        if (made[c].size() == 0) made[c] = fit({candidates[c]}, residual);
        ranked.push_back(candidates[c]);
      }
      seeds.push_back(best_unused(ranked, seeds));
      residual = data_ - fit(seeds, data_);
    }
    return made;
  }

  double misfit(const std::vector<Matrix>& templates, const Indices& support) const {
    Matrix rest = data_;
    for (const Index c : support) rest -= templates[c];
    return rest.squaredNorm();
  }

 private:
  const Gain* gain_;
  Matrix data_;
};

QuboOptions small_options(Index candidates) {
  return {.screening = {candidates, candidates / 2, 4, candidates / 2},
          .templates_per_round = candidates / 3};
}

Matrix whitened(std::uint32_t seed, Index first, Index samples) {
  Random random(seed, Stream::kPlaces);
  const Response response =
      test::response_to({random.below(203), random.below(203), random.below(203)}, seed, 2);
  return test::small_model().whitener.whiten(response.data).middleCols(first, samples);
}

Formulation formulate(const Gain& gain, const Matrix& data, Index peak, Index count,
                      const QuboOptions& options) {
  ScannedData scanned(gain, data, peak);
  return qm::formulate(gain, scanned, count, options, {});
}

Qubo random_qubo(std::uint32_t seed, Index candidates, Index count) {
  return formulate(test::small_model().gain, whitened(seed, 60, 12), 3, count,
                   small_options(candidates))
      .qubo;
}

Indices random_support(Random& random, Index size) {
  Indices support = first_indices(size);
  const double share = random.uniform(0, 0.3);
  std::erase_if(support, [&](Index /*variable*/) { return random.uniform() > share; });
  return support;
}

// Seeds vary the groups, the penalty, k, and whether the window is longer than the rank.
TEST(Qubo, EnergyEqualsThePapersObjectiveInSensorSpace) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    const Gain& gain =
        grouped_gain(test::small_model(), seed % 4 == 1 ? Groups::kFixed : Groups::kFree);
    const Matrix data = whitened(seed, 30, seed % 6 == 0 ? 120 : 35);
    const Index k = 1 + seed % 3;
    QuboOptions options = small_options(22);
    const bool is_sparse = seed % 4 == 2;
    if (is_sparse) options.penalty.cardinality = Cardinality::kNone;
    const auto [screening, qubo] = formulate(gain, data, 30, k, options);

    const PlainMethod plain(gain, data);
    const std::vector<Matrix> templates =
        plain.templates(screening.candidates, k, options.templates_per_round);
    Vector terms(qubo.size());
    for (Index c = 0; c < terms.size(); ++c) terms[c] = std::abs(plain.misfit(templates, {c}) - 1);
    Random random(seed, Stream::kAnnealing);
    for (int draw = 0; draw < 20; ++draw) {
      const Indices support = random_support(random, qubo.size());
      const auto on = static_cast<double>(support.size());
      const double penalty =
          median(terms) * (is_sparse ? 10 * on : 1.5 * std::pow(on - static_cast<double>(k), 2));
      const double objective = plain.misfit(templates, support) + penalty;
      EXPECT_NEAR(qubo.energy(support) + 1 + qubo.penalty_offset(), objective, 1e-4 * objective)
          << seed;
    }
  }
}

TEST(Qubo, NoiseHasTheStatedSizeInTheIsingForm) {
  Qubo qubo = random_qubo(0, 150, 2);
  const Ising exact = to_ising(qubo);
  qubo.add_noise(0.02, 0);
  const Ising noisy = to_ising(qubo);
  const auto share = [](const Matrix& before, const Matrix& after) {
    return std::sqrt((after - before).array().square().mean()) / before.cwiseAbs().maxCoeff();
  };
  EXPECT_NEAR(share(exact.h, noisy.h), 0.02, 0.004);
  EXPECT_NEAR(share(exact.j, noisy.j), 0.02, 0.001);
  EXPECT_EQ(noisy.j, noisy.j.transpose());
}

TEST(Scores, ListsAreThoseOfTheFullProductWhereTheSketchCannotTell) {
  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    Random random(seed, Stream::kNoise);
    const Matrix twins = random.normals(21, 30).replicate(1, 12) + 2e-5 * random.normals(21, 360);
    const Gain gain = Gain::from_blocks(Blocks::from_columns(twins), 3);
    const Matrix data = random.normals(21, 5);
    const Indices seeds = first_indices(seed % 3);
    ResidualScan full(gain, data);
    ResidualScan sketched(gain, data, ResidualScan::Precision::kSketch);
    const Indices expected = top(Scores(gain, data, 2, seeds, full, {}).all(0.5), 17);
    Scores scores(gain, data, 2, seeds, sketched, {});
    EXPECT_NE(top(scores.all(0.5), 17), expected) << seed;
    EXPECT_EQ(scores.best(17, 0.5), expected) << seed;
  }
}

TEST(Qubo, IsingFormHasTheSameEnergies) {
  for (std::uint32_t seed = 0; seed < 10; ++seed) {
    const Qubo qubo = random_qubo(seed, 35, 2);
    const Ising ising = to_ising(qubo);
    Random random(seed, Stream::kAnnealing);
    for (int draw = 0; draw < 20; ++draw) {
      const Indices support = random_support(random, qubo.size());
      Vector spins = -Vector::Ones(qubo.size());
      spins(support).setOnes();
      EXPECT_NEAR(ising.h.dot(spins) + spins.dot(Vector(times(ising.j, spins))) / 2 + ising.offset,
                  qubo.energy(support), 1e-9);
    }
  }
}

TEST(Solvers, AllFindWhatBruteForceFinds) {
  constexpr Index kSize = 11;
  for (std::uint32_t seed = 0; seed < 10; ++seed) {
    const Qubo qubo = random_qubo(seed, kSize, 1 + seed % 3);
    Solution best;
    for (unsigned bits = 0; bits < 1U << kSize; ++bits) {
      Indices support = first_indices(kSize);
      std::erase_if(support, [bits](Index i) { return ((bits >> i) & 1U) == 0; });
      best.offer(qubo, support);
    }
    EXPECT_EQ(enumerate(qubo, 0, kSize, {}).support, best.support);
    EXPECT_EQ(anneal_by_relocation(qubo, {}, seed, {}).support, best.support);
    EXPECT_EQ(anneal_by_flips(qubo, {.reads = 300, .sweeps = 50}, seed, {}).support, best.support);
  }
}

TEST(Solvers, ExactKKeepsItsCountAndProvesNothingOfSmallerOnes) {
  const Qubo qubo = random_qubo(1, 30, 2);
  EXPECT_EQ(enumerate(qubo, 4, 4, {}).support.size(), 4U);
  EXPECT_EQ(enumerate(qubo, 4, 4, {}).proven_up_to, 0);
  EXPECT_EQ(enumerate(qubo, 0, 3, {}).proven_up_to, 3);
}

TEST(Solvers, EnumerationRefusesWhatWouldTakeHours) {
  EXPECT_TRUE(test::error_of([] {
                enumerate(random_qubo(1, 200, 2), 0, 8, {});
              }).starts_with("Enumerating up to 8"));
}

TEST(Solvers, TheCallbackCancels) {
  const Progress stop([](std::string_view /*stage*/, double fraction) { return fraction == 0; });
  EXPECT_THROW(anneal_by_flips(random_qubo(1, 20, 2), {.sweeps = 2}, 0, stop), Cancelled);
}

TEST(Screening, ShortListsAreFilledFromTheFirstRanking) {
  const Indices candidates =
      formulate(test::small_model().gain, whitened(1, 60, 12), 3, 2, {.screening = {50, 2, 2, 3}})
          .screening.candidates;
  Indices unique = test::sorted(candidates);
  unique.erase(std::unique(unique.begin(), unique.end()), unique.end());
  EXPECT_EQ(unique.size(), 50U);
}

}  // namespace
}  // namespace qm
