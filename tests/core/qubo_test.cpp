#include <gtest/gtest.h>

#include "linalg/dense.h"
#include "qubo/scores.h"
#include "qubo_fixtures.h"

namespace qm {
namespace {

using test::formulate;
using test::random_support;
using test::small_options;
using test::whitened;

Qubo random_qubo(std::uint32_t seed, Index candidates, Index count) {
  return formulate(test::small_model().gain, whitened(seed, 60, 12), 3, count,
                   small_options(candidates))
      .qubo;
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
