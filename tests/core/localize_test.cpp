#include <gtest/gtest.h>

#include "fixtures.h"
#include "localize/refined/course_prior.h"
#include "localize/refined/marginal.h"
#include "localize/refined/time_whitening.h"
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
    const double error =
        score(positions(Eigen::all, far_pair()), positions(Eigen::all, estimate.selection.sources))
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
    EXPECT_GT(selection.count_probabilities[truth.size()], 0.9);
  }
}

TEST(Refined, DoesWithoutABaselineAndSaysSo) {
  Response response = test::response_to(far_pair(), 1, 1);
  response.data = response.data.rightCols(100).eval();
  response.first_time = 0;
  const Selection selection = solve(response, {.method = "refined"}).selection;
  EXPECT_EQ(test::sorted(selection.sources), far_pair());
  EXPECT_EQ(selection.diagnostics.at(0).code, "short-baseline");
}

TEST(Refined, ExpectsACourseLikeAKnownOneButAllowsAny) {
  const Scales scales = brief_scales(Vector::Ones(1));
  const WavePackets packets(scales, 200);
  const Eigen::ArrayXf plain = log_course_priors(packets, Matrix(200, 0)).array().exp();
  const Eigen::ArrayXd time = Eigen::ArrayXd::LinSpaced(200, -65.5, 133.5);
  for (const float cycles : {0.0F, 4.0F}) {
    const Vector known = (-(time / 20).square()).exp() * (time * cycles * 6.283 / 72).cos();
    const Eigen::ArrayXf priors = log_course_priors(packets, known.normalized()).array().exp();
    EXPECT_NEAR(priors.sum(), 1, 1e-3);
    EXPECT_GT((priors / plain).minCoeff(), 0.09);
    Index favoured = 0;
    (priors / plain).maxCoeff(&favoured);
    EXPECT_EQ(packets.cycles()[favoured], cycles);
    EXPECT_NEAR(packets.centers()[favoured], 66, 4);
    EXPECT_EQ(packets.hops()[favoured], 6);
  }
}

TEST(Refined, PoolsOnlyNoiseThatIsLikeTheBaseline) {
  // How far the fitted filter is from that of white noise, which the baseline is.
  const auto filter_error = [](double memory) {
    Problem problem{&test::small_model(),
                    {"", 1, -0.06, 500, Random(0, Stream::kNoise).normals(60, 630)},
                    {30, 629, 30}};
    Matrix& data = problem.response.data;
    for (Index t = 31; t < data.cols(); ++t) data.col(t) += memory * data.col(t - 1);
    return whiten_in_time(problem, 60, 1, true).filter.head(8).norm();
  };
  // √(8 / samples) is 0.08 for the baseline alone, and 0.02 pooled.
  EXPECT_LT(filter_error(0), 0.035);
  EXPECT_NEAR(filter_error(0.5), 0.08, 0.04);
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

TEST(Refined, PresenceFollowsTheExpectedSquareOfTheMoment) {
  // One sensor, which reads twice the moment along x.
  const Marginal marginal = marginal_of(Matrix{{2, 0, 0}}, 1);
  const Eigen::ArrayXd moments = Eigen::ArrayXd::LinSpaced(2001, -10, 10);
  for (const double reading : {0.0, 1.5, -6.0}) {
    const Eigen::ArrayXd density =
        (-(moments.square() + (reading - 2 * moments).square()) / 2).exp();
    const Lanes gain = marginal.gain(splat(Vec3(2 * reading, 0, 0)));
    EXPECT_NEAR((marginal.presence(gain) - marginal.cost())[0],
                std::log((moments.square() * density).sum() / density.sum()), 1e-4);
  }
}

TEST(Refined, SpatialMedianWeighsTheWholeMap) {
  Points positions = Points::Zero(3, 1001);
  positions.row(0).setLinSpaced(0, 0.1);
  VectorF map = VectorF::Zero(1001);
  const auto median = [&] { return spatial_median(cloud_of(map, positions), map, positions); };
  map[0] = std::log(201.0F);
  EXPECT_NEAR(median(), 400, 2);
  map.segment(390, 15).setConstant(kImpossible);
  EXPECT_GE(median(), 405);
}

TEST(Window, PeakIsSoughtFromTimeZeroAndCutAtTheEnd) {
  Response response = test::response_to({}, 0);
  response.data.col(10) *= 100;
  response.data.col(140) *= 10;
  const Window window = make_problem(test::small_model(), response, {}).window;
  EXPECT_EQ((Indices{window.first, window.peak, window.last}), (Indices{120, 140, 149}));
  const Window given = make_problem(test::small_model(), response, {-0.09, 0.0}).window;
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

TEST(Statistics, IntervalOfAMeanIsAboutTwoStandardErrors) {
  const Statistics described = describe(Random(0, Stream::kNoise).normals(400, 1));
  EXPECT_NEAR(described.mean.high - described.mean.low, 2 * 1.96 * described.sd.value / 20, 0.02);
  EXPECT_NEAR(described.upper_quartile.value - described.lower_quartile.value, 1.349, 0.2);
}

}  // namespace
}  // namespace qm
