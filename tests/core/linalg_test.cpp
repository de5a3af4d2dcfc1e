#include <gtest/gtest.h>

#include "fixtures.h"
#include "linalg/dense.h"
#include "linalg/residual_scan.h"

namespace qm {
namespace {

TEST(Kernels, ProductEqualsThePlainOneAtEveryShape) {
  Random random(0, Stream::kNoise);
  for (int trial = 0; trial < 40; ++trial) {
    const Matrix a = 1e-13 * random.normals(1 + random.below(40), 1 + random.below(110));
    const Matrix b = 1e-25 * random.normals(a.rows(), 1 + random.below(9));
    EXPECT_TRUE(inner_float(a, b).isApprox(inner(a, b), 1e-5)) << trial;
  }
}

TEST(Kernels, WeightedGramEqualsThePlainOne) {
  const Matrix columns = Random(1, Stream::kNoise).normals(9, 6);
  const Vector weights = Vector::LinSpaced(7, 1, 2);
  const Matrix block = columns.topRightCorner(7, 3);
  EXPECT_TRUE(gram(Blocks::from_columns(columns).panel(0), weights.cast<float>())
                  .lane(1)
                  .isApprox(inner(block, weights.asDiagonal() * block), 1e-5));
}

TEST(Kernels, ExponentialAndLogarithmHoldTheirDigits) {
  for (int step = 0; step < 1600; ++step) {
    const float x = -0.037F * static_cast<float>(step);
    EXPECT_NEAR(exp_negative(splat(x))[2] / std::exp(x), 1, 2e-5);
    EXPECT_NEAR(log_positive(splat(std::exp(x + 30)))[1], x + 30, 1e-5);
  }
}

TEST(Gain, SingularBasisGivesTheBlocksBack) {
  Matrix columns = Random(2, Stream::kNoise).normals(12, 15);
  columns.col(5) = columns.col(3) - columns.col(4);
  const Gain gain = Gain::from_blocks(Blocks::from_columns(columns), 3);
  for (Index i = 0; i < 5; ++i)
    EXPECT_TRUE(gain.block(i).isApprox(columns.middleCols<3>(3 * i), 1e-5));
  EXPECT_EQ(gain.strengths(1)[2], 0);
  EXPECT_TRUE(inner(gain.basis.block(4), gain.basis.block(4)).isIdentity(1e-5));
}

TEST(ResidualScan, ThinUpdatesEqualAFreshProduct) {
  const Gain& gain = test::small_model().gain;
  Random random(3, Stream::kNoise);
  const Matrix data = random.normals(gain.rank(), 5);
  const Indices seeds{7, 202};
  const Matrix coefficients = random.normals(6, 5);
  const Matrix residual = data - times(gain.basis.columns(seeds), coefficients);
  ResidualScan(gain, data).for_each_panel(seeds, coefficients, [&](Index p, ConstPanel rows) {
    EXPECT_TRUE(
        rows[4].lane(1).isApprox(inner(gain.basis.block(kLanes * p + 1), residual).col(4), 1e-4));
  });
}

TEST(Sketch, ProductIsWithinItsStatedError) {
  Random random(5, Stream::kNoise);
  for (int trial = 0; trial < 20; ++trial) {
    const Matrix a = random.normals(1 + random.below(41), 15).colwise().normalized();
    // Columns of A itself give the largest sums, which must not overflow.
    Matrix b(a.rows(), 3 + random.below(4));
    b << a.col(0), -a.col(7), random.normals(a.rows(), b.cols() - 2).colwise().normalized();
    const Sketch sketch(Blocks::from_columns(a));
    const Matrix product = sketch.project(1e-9 * b).columns(first_indices(5));
    EXPECT_LE((1e9 * product - inner(b, a)).cwiseAbs().maxCoeff(), 2 * sketch.rounding()) << trial;
    EXPECT_LT(sketch.rounding(), 2e-4);
  }
}

TEST(Order, TopEqualsAStableSort) {
  Random random(4, Stream::kNoise);
  for (int trial = 0; trial < 50; ++trial) {
    const VectorF scores =
        (5 * random.normals(1 + random.below(300), 1)).array().round().cast<float>();
    Indices expected = first_indices(scores.size());
    std::stable_sort(expected.begin(), expected.end(),
                     [&](Index a, Index b) { return scores[a] > scores[b]; });
    const Index count = random.below(30);
    expected.resize(std::min(count, scores.size()));
    EXPECT_EQ(top(scores, count), expected);
  }
}

TEST(Order, QuantilesInterpolate) {
  const Vector values = Eigen::Vector4d(4, 1, 10, 2);
  EXPECT_DOUBLE_EQ(median(values), 3);
  EXPECT_DOUBLE_EQ(quantile(values, 0.75), 5.5);
  EXPECT_DOUBLE_EQ(quantile(values, 1), 10);
}

}  // namespace
}  // namespace qm
