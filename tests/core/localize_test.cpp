#include <gtest/gtest.h>

#include "fixtures.h"
#include "localize/refined/marginal.h"
#include "localize/refined/uncertainty.h"
#include "simulate/score.h"
#include "simulate/statistics.h"

namespace qm {
namespace {

Estimate solve(const Response& response, const Settings& settings) {
  return localize(pose(test::small_model(), response, settings), settings, {});
}

Indices far_pair() {
  Index left = 0;
  Index right = 0;
  test::small_forward().sources.positions.row(0).minCoeff(&left);
  test::small_forward().sources.positions.row(0).maxCoeff(&right);
  return test::sorted({left, right});
}

TEST(Methods, EachFindsTwoClearSources) {
  for (const Method& method : methods()) {
    const Settings settings{.method = std::string(method.id),
                            .baselines = {.mxne_alpha = 30, .lcmv_regularization = 50}};
    const Estimate estimate = solve(test::response_to(far_pair(), 0), settings);
    const Points& positions = test::small_forward().sources.positions;
    const double error = score(positions(Eigen::indexing::all, far_pair()),
                               positions(Eigen::indexing::all, estimate.selection.sources))
                             .error;
    EXPECT_LE(error, estimate.selection.map.size() > 0 ? 0.015 : 0) << method.id;
  }
}

TEST(Methods, AmplitudesComeBackInAmpereMetres) {
  const Estimate estimate = solve(test::response_to({5}, 0, 0.01), {.sources = 1});
  EXPECT_NEAR(estimate.sources[0].peak, 30e-9, 0.5e-9);
  EXPECT_GT(
      std::abs(estimate.sources[0].orientation.dot(test::small_forward().sources.normals.col(5))),
      0.99);
  EXPECT_GT(estimate.goodness_of_fit, 0.99);
}

TEST(Methods, NoneBreaksOnTheShortestWindows) {
  for (const Method& method : methods()) {
    for (const double to : {0.05, 0.052, 0.06}) {
      const Estimate estimate = solve(test::response_to(far_pair(), 0),
                                      {.method = std::string(method.id), .window = {0.05, to}});
      EXPECT_FALSE(estimate.sources.empty()) << method.id;
      EXPECT_GT(estimate.goodness_of_fit, 0) << method.id;
    }
  }
}

TEST(Refined, CountsFromNoneUp) {
  const Indices pair = far_pair();
  for (const Indices& truth : {Indices{}, Indices{pair[0]}, pair}) {
    const Selection selection =
        solve(test::response_to(truth, 3, 1), {.method = "refined", .sources = std::nullopt})
            .selection;
    EXPECT_EQ(test::sorted(selection.sources), truth);
    EXPECT_GT(selection.count_probabilities[truth.size()], truth.empty() ? 0.9 : 0.8);
    if (!truth.empty()) {
      EXPECT_GT(selection.count_probabilities[truth.size() + 1], 0.1);
    }
  }
}

TEST(Refined, AFittedDipoleKeepsOneDirection) {
  const Model& model = test::small_model();
  const Compressed compressed =
      compress(make_problem(model, test::response_to(far_pair(), 5, 2), {}, true), 2, true, {});
  Posterior posterior(model, compressed, {});
  Dipoles dipoles{{far_pair()[0]}};
  posterior.fit(dipoles);
  const Vector sizes = thin_svd(posterior.design(dipoles).leftCols<3>()).values;
  EXPECT_LT(sizes[1], 0.1 * sizes[0]);
}

TEST(Refined, DoesWithoutABaseline) {
  Response response = test::response_to(far_pair(), 1, 1);
  response.data = response.data.rightCols(100).eval();
  response.first_time = 0;
  const Selection selection = solve(response, {.method = "refined"}).selection;
  EXPECT_EQ(test::sorted(selection.sources), far_pair());
}

// ln N(X; 0, I + B Bᵀ) − ln N(X; 0, I), with the determinant counted once, as the model has it.
double dense_log_likelihood(const Matrix& design, const Matrix& data) {
  const Eigen::LLT<Matrix> covariance(Matrix::Identity(data.rows(), data.rows()) +
                                      design * design.transpose());
  return (data.squaredNorm() - data.cwiseProduct(covariance.solve(data)).sum()) / 2 -
         covariance.matrixLLT().diagonal().array().log().sum();
}

TEST(Refined, LikelihoodAndScanAgreeWithDenseGaussians) {
  const Model& model = test::small_model();
  const RefinedOptions options{.chance_variance = 0};
  const Compressed compressed = compress(
      make_problem(model, test::response_to(far_pair(), 5, 2), {}, true), 2, true, options);
  ASSERT_GT(compressed.noise.damping.maxCoeff(), 0.1);
  const Matrix data = compressed.noise.whiten(compressed.columns);
  Posterior posterior(model, compressed, options);
  Dipoles dipoles{{far_pair()[0]}, {far_pair()[1]}};
  const double fitted = posterior.fit(dipoles);
  EXPECT_NEAR(fitted, dense_log_likelihood(posterior.design(dipoles), data), 1e-6 * fitted);

  const VectorF scores = posterior.scan(dipoles, 1);
  const Matrix held = posterior.design({dipoles[0]});
  for (const Index source : {Index{3}, Index{77}, Index{202}, dipoles[1].source}) {
    Matrix design(held.rows(), held.cols() + 3);
    design << held, posterior.design({{source, dipoles[1].strength}}).leftCols<3>();
    EXPECT_NEAR(scores[source],
                dense_log_likelihood(design, data) - dense_log_likelihood(held, data),
                1e-3 * fitted);
  }
}

TEST(Refined, LikelihoodDoesNotDependOnWhatWasTriedBefore) {
  const Model& model = test::small_model();
  const Compressed compressed =
      compress(make_problem(model, test::response_to(far_pair(), 5, 2), {}, true), 2, true, {});
  Posterior fresh(model, compressed, {});
  Posterior used(model, compressed, {});
  Dipoles detour{{far_pair()[0]}, {11}, {12}};
  used.fit(detour);
  Dipoles dipoles{{far_pair()[0]}, {far_pair()[1]}};
  EXPECT_DOUBLE_EQ(used.fit(dipoles), fresh.fit(dipoles));
}

Marginal marginal_of(const Matrix& fields, float strength) {
  LanesSym gram{};
  gram.set_lane(0, fields.transpose() * fields);
  return {gram, strength};
}

TEST(Refined, MarginalIsTheRatioOfTwoGaussianDensities) {
  Random random(0, Stream::kNoise);
  for (const float strength : {0.1F, 1.0F, 8.0F}) {
    const Matrix fields = random.normals(7, 3);
    const Vector data = 2 * random.normals(7, 1);
    const Eigen::LLT<Matrix> covariance(Matrix::Identity(7, 7) +
                                        strength * strength * fields * fields.transpose());
    const Marginal marginal = marginal_of(fields, strength);
    EXPECT_NEAR(marginal.cost()[0], covariance.matrixLLT().diagonal().array().log().sum(), 1e-4);
    EXPECT_NEAR(marginal.gain(splat(Vec3(fields.transpose() * data)))[0],
                (data.squaredNorm() - data.dot(covariance.solve(data))) / 2, 1e-3);
  }
}

TEST(Refined, SpatialMedianWeighsTheWholeMap) {
  Points positions = Points::Zero(3, 21);
  positions.row(0).setLinSpaced(0, 0.1);
  VectorF map = VectorF::Zero(21);
  map[0] = std::log(5.0F);
  EXPECT_EQ(spatial_median(map, positions), 8);
  map.tail(16).setConstant(kImpossible);
  EXPECT_EQ(spatial_median(map, positions), 0);
}

TEST(Window, PeakIsSoughtFromTimeZeroAndCutAtTheEnd) {
  Response response = test::response_to({}, 0);
  response.data.col(10) *= 100;
  response.data.col(140) *= 10;
  const Window window =
      make_problem(test::small_model(), response, {.remove_artefacts = false}).window;
  EXPECT_EQ((Indices{window.first, window.peak, window.last}), (Indices{120, 140, 149}));
  const Window given =
      make_problem(test::small_model(), response, {-0.09, 0.0, 0.08, false}).window;
  EXPECT_EQ((Indices{given.first, given.peak, given.last}), (Indices{5, 10, 50}));
}

TEST(Peaks, AChainOfNeighboursIsOneCluster) {
  Points positions = Points::Zero(3, 6);
  positions.row(0) << 0, 0.01, 0.02, 0.03, 0.1, 0.2;
  VectorF map(6);
  map << 9, 5, 5, 8, 4, 0;
  EXPECT_EQ(select_peaks(map, positions, 3, {.percentile = 0}).sources, (Indices{0, 4}));
}

TEST(Score, MatchingHasTheLeastTotalDistance) {
  Random random(0, Stream::kPlaces);
  for (int trial = 0; trial < 60; ++trial) {
    const Points truth = 0.03 * random.normals(3, 1 + random.below(5));
    const Points found = 0.03 * random.normals(3, random.below(6));
    Indices partners = first_indices(std::max(truth.cols(), found.cols()));
    double best = 1e9;
    for (bool more = true; more; more = std::next_permutation(partners.begin(), partners.end())) {
      double total = 0;
      for (Index t = 0; t < std::ssize(partners); ++t) {
        total += t < truth.cols() && partners[t] < found.cols()
                     ? (truth.col(t) - found.col(partners[t])).norm()
                     : 0.05;
      }
      best = std::min(best, total);
    }
    EXPECT_NEAR(score(truth, found).error, best / static_cast<double>(truth.cols()), 1e-12);
  }
}

TEST(Statistics, DeviationIsThatOfASample) {
  EXPECT_DOUBLE_EQ(describe(Vec3(1, 2, 3)).sd.value, 1);
}

TEST(Statistics, IntervalOfAMeanIsAboutTwoStandardErrors) {
  const Statistics described = describe(Random(0, Stream::kNoise).normals(400, 1));
  EXPECT_NEAR(described.mean.high - described.mean.low, 2 * 1.96 * described.sd.value / 20, 0.02);
  EXPECT_NEAR(described.upper_quartile.value - described.lower_quartile.value, 1.349, 0.2);
}

}  // namespace
}  // namespace qm
