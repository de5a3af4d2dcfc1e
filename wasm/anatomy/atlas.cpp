#include "anatomy/atlas.h"

#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kInCortex = 0.008;        // m from the white surface
constexpr double kSigmasIn95Ball = 2.795;  // of a Gaussian in three dimensions
constexpr double kLeastRegionShare = 0.1;

Points both_hemispheres(const TemplateHead& head) {
  const Points& left = head.hemispheres.front().mesh.vertices;
  const Points& right = head.hemispheres.back().mesh.vertices;
  Points both(3, left.cols() + right.cols());
  both << left, right;
  return both;
}

}  // namespace

Atlas::Atlas(const TemplateHead& head)
    : cortex_(both_hemispheres(head)), names_(head.region_names), regions_(head.regions) {
  const Index left = head.hemispheres.front().mesh.vertices.cols();
  for (Index v = left; v < std::ssize(regions_); ++v) regions_[v] += std::ssize(names_);
  areas_.resize(std::ssize(regions_));
  areas_ << head.hemispheres.front().mesh.area_vectors().colwise().norm().transpose(),
      head.hemispheres.back().mesh.area_vectors().colwise().norm().transpose();
}

std::string Atlas::name_of(Index region) const {
  return (region < std::ssize(names_) ? "left " : "right ") + names_[region % std::ssize(names_)];
}

std::string Atlas::name_at(const Vec3& place) const {
  const Index vertex = cortex_.to(place);
  const bool is_inside = (cortex_.points().col(vertex) - place).norm() < kInCortex;
  return (is_inside ? "" : "near ") + name_of(regions_[vertex]);
}

std::vector<RegionShare> Atlas::regions_around(const Vec3& place, double radius) const {
  const Vector squares = (cortex_.points().colwise() - place).colwise().squaredNorm();
  const double least = squares.minCoeff();
  const double variance = std::pow(radius / kSigmasIn95Ball, 2);
  VectorF shares = VectorF::Zero(2 * std::ssize(names_));
  for (Index v = 0; v < squares.size(); ++v) {
    if (squares[v] - least <= radius * radius)
      shares[regions_[v]] +=
          static_cast<float>(areas_[v] * std::exp((least - squares[v]) / (2 * variance)));
  }
  shares /= shares.sum();
  std::vector<RegionShare> likely;
  for (const Index region : top(shares, (shares.array() >= kLeastRegionShare).count()))
    likely.push_back({name_of(region), shares[region]});
  return likely;
}

}  // namespace qm
