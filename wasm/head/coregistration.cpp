#include "head/coregistration.h"

#include "head/cap.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr Index kFewestPoints = 10;
constexpr Index kMostPoints = 400;
constexpr double kEarAllowance = 1.08;
constexpr int kIterations = 40;
// Points on a cap can slide over it. The fiducials stop that, with this share of the weight each.
constexpr double kFiducialShare = 0.03;

// The digitised scalp and the electrodes, without the face, where heads differ most.
Points scalp_points(const MeasurementInfo& info) {
  std::vector<Vec3> points;
  for (const auto& point : info.head_shape.colwise()) points.emplace_back(point);
  for (const Channel& channel : info.channels) {
    if (channel.is_eeg()) points.push_back(channel.position);
  }
  std::erase_if(points, [](const Vec3& p) {
    return !p.allFinite() || p.isZero() || (p.y() > 0 && p.z() < 0);
  });
  const Index step = std::ssize(points) / kMostPoints + 1;
  Points kept(3, std::ssize(points) / step);
  for (Index i = 0; i < kept.cols(); ++i) kept.col(i) = points[i * step];
  return kept;
}

// For each point, the foot of its perpendicular on the tangent plane of the nearest vertex.
Points closest_points(const Points& vertices, const Points& normals, const Points& points) {
  Points closest(3, points.cols());
  for (Index i = 0; i < points.cols(); ++i) {
    Index v = 0;
    (vertices.colwise() - points.col(i)).colwise().squaredNorm().minCoeff(&v);
    closest.col(i) =
        points.col(i) - normals.col(v) * normals.col(v).dot(points.col(i) - vertices.col(v));
  }
  return closest;
}

}  // namespace

Coregistration fit_template(const TemplateHead& head, const MeasurementInfo& info) {
  const bool has_fiducials = info.fiducials.cols() == 3;
  const Points fiducials = has_fiducials ? info.fiducials : moved(head.mri_to_head, head.fiducials);
  Coregistration fit{similarity(head.fiducials, fiducials)};

  const Points points = scalp_points(info);
  const Points normals = head.scalp.vertex_normals();
  const auto copies =
      static_cast<Index>(std::ceil(kFiducialShare * static_cast<double>(points.cols())));
  for (int step = 0; step < kIterations && points.cols() >= kFewestPoints; ++step) {
    if (!fit.mri_to_head.matrix().allFinite()) break;
    const Points closest =
        closest_points(head.scalp.vertices, normals, moved(fit.mri_to_head.inverse(), points));
    const Vector distances = (moved(fit.mri_to_head, closest) - points).colwise().norm();
    if (!distances.allFinite()) break;
    fit.distance = median(distances);
    Indices inliers = first_indices(points.cols());
    std::erase_if(inliers, [&](Index i) { return distances[i] > 3 * fit.distance + 0.005; });
    fit.points = std::ssize(inliers);

    Points from(3, fit.points + 3 * copies);
    Points to(3, from.cols());
    from << closest(Eigen::indexing::all, inliers), head.fiducials.replicate(1, copies);
    to << points(Eigen::indexing::all, inliers), fiducials.replicate(1, copies);
    fit.mri_to_head = similarity(from, to);
  }

  // The template's ears are far apart for its size, so fiducials alone make it too small: by 8% in
  // both recordings with a head shape on which that was measured.
  if (points.cols() < kFewestPoints)
    fit.mri_to_head.prescale(std::clamp(1 / scale_of(fit.mri_to_head), 1.0, kEarAllowance));
  fit.scale = scale_of(fit.mri_to_head);
  const bool plausible =
      fit.scale > 0.5 && fit.scale < 1.5 && fit.mri_to_head.translation().norm() < 0.1;
  if (!plausible) {
    throw InputError("The fiducials and head shape describe no human head (", fit.scale,
                     " times the usual size). Check that they and the electrodes are in metres, "
                     "and that their axes point to the right ear, the nose and up; "
                     "or give a forward solution.");
  }
  return fit;
}

}  // namespace qm
