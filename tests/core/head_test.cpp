#include <gtest/gtest.h>

#include "fixtures.h"
#include "head/coregistration.h"
#include "linalg/dense.h"

namespace qm {
namespace {

// The field outside any spherically symmetric conductor (Sarvas, 1987).
Vec3 sphere_field(const Vec3& dipole, const Vec3& moment, const Vec3& point) {
  const Vec3 offset = point - dipole;
  const double a = offset.norm();
  const double r = point.norm();
  const double f = a * (r * a + r * r - dipole.dot(point));
  const Vec3 slope = (a * a / r + offset.dot(point) / a + 2 * a + 2 * r) * point -
                     (a + 2 * r + offset.dot(point) / a) * dipole;
  return 1e-7 * (f * moment.cross(dipole) - moment.cross(dipole).dot(point) * slope) / (f * f);
}

TEST(MegGain, BoundaryElementsGiveTheFieldOfASphere) {
  const Forward& forward = test::small_forward();
  Vector errors(forward.sources.count());
  for (Index i = 0; i < errors.size(); ++i) {
    Matrix expected(forward.gain.rows(), 3);
    for (Index c = 0; c < expected.rows(); ++c) {
      const Channel& channel = forward.info.channels[c];
      for (Index axis = 0; axis < 3; ++axis) {
        expected(c, axis) =
            sphere_field(forward.sources.positions.col(i), Vec3::Unit(axis), channel.position)
                .dot(channel.axes.col(2));
      }
    }
    errors[i] = (forward.gain.block(i) - expected).norm() / expected.norm();
  }
  EXPECT_LT(median(errors), 0.03);
}

TEST(Mesh, IcosphereFacesOutward) {
  const Mesh sphere = icosphere(2);
  EXPECT_EQ(sphere.vertices.cols(), 162);
  EXPECT_GT(sphere.vertex_normals().cwiseProduct(sphere.vertices).colwise().sum().minCoeff(),
            0.999);
}

TEST(Mesh, FittedSphereIsTheOneThatMadeThePoints) {
  const Vec3 center(0.01, -0.02, 0.04);
  const Sphere fit = fit_sphere(test::spherical_skull(1).vertices.leftCols(11).colwise() + center);
  EXPECT_TRUE(fit.center.isApprox(center, 1e-9));
  EXPECT_NEAR(fit.radius, test::kSkullRadius, 1e-9);
}

TEST(Coregistration, RecoversASimilarityDespiteAStrayPoint) {
  TemplateHead head{.scalp = icosphere(3).moved(Transform(Eigen::Scaling(0.075, 0.1, 0.09))),
                    .fiducials = Points(3, 3)};
  head.fiducials << -0.075, 0, 0.075, 0, 0.1, 0, 0, 0, 0;
  const Transform truth = Eigen::Translation3d(0.002, 0.01, 0.01) *
                          Eigen::AngleAxisd(0.1, Vec3::UnitX()) * Eigen::Scaling(0.93);
  MeasurementInfo info{.fiducials = moved(truth, head.fiducials) * 1.04,
                       .head_shape = moved(truth, head.scalp.vertices.leftCols(120))};
  info.head_shape.col(10) = Vec3(0, -0.1, 0.3);
  const Coregistration fit = fit_template(head, info);
  EXPECT_NEAR(fit.scale, 0.93, 0.01);
  EXPECT_LT(fit.distance, 0.001);

  info.fiducials *= 1000;
  info.head_shape *= 1000;
  EXPECT_TRUE(test::error_of([&] {
                fit_template(head, info);
              }).starts_with("The fiducials and head shape describe no human"));
}

TEST(Whitener, WhitensMixedUnitsAndFindsAReducedRank) {
  std::vector<Channel> channels = test::helmet();
  channels.resize(20);
  Matrix mixing = Random(0, Stream::kNoise).normals(20, 12) * 1e-13;
  for (Index c = 0; c < 10; ++c) channels[c].type = ChannelType::kGradiometer;
  mixing.topRows(10) *= 100;
  const Whitener whitener = make_whitener(channels, outer(mixing, mixing), Matrix(20, 0), {});
  ASSERT_EQ(whitener.rank(), 12);
  const Matrix white = whitener.whiten(mixing);
  EXPECT_TRUE(outer(white, white).isIdentity(1e-4));
  EXPECT_TRUE(
      inner(whitener.noise_root, whitener.noise_root).isApprox(outer(mixing, mixing), 1e-4));
}

TEST(Whitener, ProjectorsThatRepeatCountOnce) {
  const std::vector<Channel> channels = test::helmet();
  const Projector first{"a", {"MEG 0", "MEG1", "absent"}, Vec3(1, 2, 9)};
  const Projector again{"b", {"MEG 1", "MEG 0"}, Eigen::Vector2d(-4, -2)};
  EXPECT_EQ(projected_directions(channels, {first, again}).cols(), 1);
}

}  // namespace
}  // namespace qm
