// The fast path against the paper's equations as they are printed.
#include "qubo/plain_method.h"

#include <gtest/gtest.h>

#include "qubo_fixtures.h"

namespace qm {
namespace {

// Seeds vary the groups, the weight of the peak, and whether the lists fill the budget.
TEST(PlainMethod, ScreensTheSameCandidatesInTheSameOrder) {
  for (std::uint32_t seed = 0; seed < 3; ++seed) {
    const Gain& gain =
        grouped_gain(test::small_model(), seed == 1 ? Groups::kFixed : Groups::kFree);
    const Matrix data = test::whitened(seed, 60, 6);
    const QuboOptions options{.screening = {.budget = seed == 2 ? 60 : 20,
                                            .first_list = 13,
                                            .rounds = 3,
                                            .round_list = 10,
                                            .peak_weight = 0.5 + seed}};
    EXPECT_EQ(test::formulate(gain, data, 2, 2, options).screening.candidates,
              PlainMethod(gain, data, 2, 2, options).screen())
        << seed;
  }
}

// Seeds vary the groups, the penalty, k, and whether the window is longer than the rank.
TEST(PlainMethod, HasTheSameCoefficientsAndEnergies) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    const Gain& gain =
        grouped_gain(test::small_model(), seed % 4 == 1 ? Groups::kFixed : Groups::kFree);
    const Matrix data = test::whitened(seed, 30, seed % 6 == 0 ? 120 : 35);
    const Index k = 1 + seed % 3;
    QuboOptions options = test::small_options(22);
    if (seed % 4 == 2) options.penalty.cardinality = Cardinality::kNone;
    const auto [screening, qubo] = test::formulate(gain, data, 30, k, options);

    // The fast path scales the data to ‖Y‖ = 1.
    const PlainMethod plain(gain, data.normalized(), 30, k, options);
    const std::vector<Matrix> templates = plain.templates(screening.candidates);
    const auto [a, b] = plain.coefficients(templates);
    EXPECT_TRUE(qubo.linear().isApprox(a, 1e-4)) << seed;
    EXPECT_TRUE(qubo.couplings().topRows(qubo.size()).cast<double>().isApprox(b, 1e-4)) << seed;

    Random random(seed, Stream::kAnnealing);
    for (int draw = 0; draw < 4; ++draw) {
      const Indices support = test::random_support(random, qubo.size());
      const double objective = plain.objective(templates, support);
      EXPECT_NEAR(qubo.energy(support) + 1 + qubo.penalty_offset(), objective, 1e-4 * objective)
          << seed;
    }
  }
}

}  // namespace
}  // namespace qm
