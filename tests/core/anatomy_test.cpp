#include <gtest/gtest.h>

#include "anatomy/registration.h"
#include "support/random.h"

namespace qm {
namespace {

TEST(Nearest, AgreesWithTryingEveryPoint) {
  Random random(0, Stream::kPlaces);
  for (const Index count : {1, 2, 7, 200}) {
    const Nearest nearest(random.normals(3, count));
    for (int trial = 0; trial < 30; ++trial) {
      const Vec3 place = 2 * random.normals(3, 1);
      Index best = 0;
      (nearest.points().colwise() - place).colwise().squaredNorm().minCoeff(&best);
      EXPECT_EQ(nearest.to(place), best);
    }
  }
}

TEST(Registration, UndoesAStretchAndRefusesHalfOfTheCortex) {
  const Points cortex = 0.03 * Random(1, Stream::kPlaces).normals(3, 700);
  const Nearest nearest(cortex);
  const Points stretched = (Vec3(1.1, 0.9, 1).asDiagonal() * cortex).array() + 0.004;
  const Registration fit =
      register_cortex(stretched, nearest, Transform::Identity()).value_or(Registration());
  EXPECT_LT((moved(fit.head_to_mni, stretched) - cortex).cwiseAbs().maxCoeff(), 1e-6);
  Points half = cortex;
  half.row(0) = half.row(0).cwiseAbs();
  EXPECT_FALSE(register_cortex(half, nearest, Transform::Identity()));
}

}  // namespace
}  // namespace qm
