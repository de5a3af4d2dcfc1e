#include "head/cap.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kFarOff = 3;              // times the median distance from the points' middle
constexpr double kFlat = 0.03;             // the least spread of points, over their greatest
constexpr double kOnSphere = 0.1;          // in radii
constexpr Index kFewestNamesakes = 6;      // to fix the seven numbers of a similarity
constexpr double kSameArrangement = 0.25;  // the median distance to a namesake, in radii

bool is_flat(const Points& points) {
  const Matrix centred = points.colwise() - points.rowwise().mean();
  const Vec3 variances = spectrum3(outer(centred, centred)).values;
  return points.cols() < 4 || !(variances[2] > kFlat * kFlat * variances[0]);
}

Vector distances_from(const Vec3& center, const Points& points) {
  return (points.colwise() - center).colwise().norm();
}

}  // namespace

std::optional<Sphere> head_sphere(const Points& points) {
  if (points.cols() == 0 || !points.allFinite()) return std::nullopt;
  Vec3 middle;
  for (Index axis = 0; axis < 3; ++axis) middle[axis] = median(points.row(axis).transpose());
  const Vector distances = distances_from(middle, points);
  const double spread = median(distances);
  Indices near = first_indices(points.cols());
  std::erase_if(near, [&](Index p) { return distances[p] > kFarOff * spread; });
  const Points kept = points(Eigen::indexing::all, near);
  if (is_flat(kept)) {
    // A single row of electrodes fits many spheres, but may lie on one around the origin.
    const Sphere around{Vec3::Zero(), median(distances_from(Vec3::Zero(), points))};
    const bool is_round = roughness(points, around) < kOnSphere && !points.row(2).isZero(0);
    return is_round && spread > kOnSphere * around.radius ? around : std::optional<Sphere>();
  }
  const Sphere scaled = fit_sphere((kept.colwise() - middle) / spread);
  if (!std::isfinite(scaled.radius)) return std::nullopt;
  return Sphere{middle + spread * scaled.center, spread * scaled.radius};
}

double roughness(const Points& points, const Sphere& sphere) {
  if (!(sphere.radius > 0)) return 1;
  return median((distances_from(sphere.center, points).array() / sphere.radius - 1).abs());
}

Transform similarity(const Points& from, const Points& to) {
  return Transform(Eigen::umeyama(from, to));
}

std::optional<Transform> head_frame_of(const Points& fiducials) {
  if (fiducials.cols() != 3 || !fiducials.allFinite()) return std::nullopt;
  const Vec3 across = fiducials.col(2) - fiducials.col(0);
  const Vec3 right = across.normalized();
  const Vec3 origin = fiducials.col(0) + right * right.dot(fiducials.col(1) - fiducials.col(0));
  const Vec3 ahead = fiducials.col(1) - origin;
  if (std::min(ahead.norm(), across.norm()) <= kFlat * std::max(ahead.norm(), across.norm()))
    return std::nullopt;
  Transform frame = Transform::Identity();
  frame.linear() << right.transpose(), ahead.normalized().transpose(),
      right.cross(ahead.normalized()).transpose();
  frame.translation() = -frame.linear() * origin;
  return frame;
}

std::optional<Transform> layout_onto(const Montage& layout, const Montage& cap) {
  const Namesakes pairs = layout.namesakes(cap.electrodes);
  if (pairs.count() < kFewestNamesakes) return std::nullopt;
  const Points standard = layout.positions(Eigen::indexing::all, pairs.electrodes);
  const Points measured = cap.positions(Eigen::indexing::all, pairs.channels);
  const std::optional<Sphere> sphere = head_sphere(measured);
  if (!sphere || is_flat(standard)) return std::nullopt;
  const Transform onto = similarity(standard, measured);
  if (!onto.matrix().allFinite()) return std::nullopt;
  const Vector misses = (moved(onto, standard) - measured).colwise().norm();
  return median(misses) < kSameArrangement * sphere->radius ? onto : std::optional<Transform>();
}

Montage moved(const Transform& transform, Montage montage) {
  for (Points* points : {&montage.positions, &montage.fiducials, &montage.head_shape})
    *points = moved(transform, *points);
  return montage;
}

}  // namespace qm
