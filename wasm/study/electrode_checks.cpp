#include "study/electrode_checks.h"

#include <numbers>

#include "head/mesh.h"
#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

constexpr double kDegree = std::numbers::pi / 180;
constexpr Index kFewestElectrodes = 8;
// Layouts differ in which point is the vertex, by a nod of up to 25°.
constexpr double kMostNod = 35 * kDegree;
constexpr double kMostTurn = 15 * kDegree;
constexpr double kSameLayout = 15 * kDegree;  // the median angle to an electrode's standard place
constexpr double kOutOfPlace = 30 * kDegree;
// A cap covers the back of the head and spares the face, so its middle leans back.
constexpr double kMostSideLean = 17 * kDegree;
constexpr double kMostForwardLean = 12 * kDegree;
constexpr const char* kHeadFrame =
    "Head coordinates have x to the right ear, y to the nose and z up. Check the axes of the "
    "positions, and set the montage again.";

Points directions_of(const Points& positions) {
  return (positions.colwise() - fit_sphere(positions).center).colwise().normalized();
}

// The turn, or turn and mirror, that best takes a layout's electrodes to their namesakes.
struct Match {
  Mat3 turn = Mat3::Identity();
  Names names;
  Vector angles;  // that remain, for each of the names
};

std::optional<Match> match(const Names& names, const Points& directions, const Montage& layout) {
  Match found;
  Indices ours;
  Indices theirs;
  for (Index e = 0; e < std::ssize(names); ++e) {
    const std::optional<Index> place = layout.find(names[e]);
    if (!place) continue;
    found.names.push_back(names[e]);
    ours.push_back(e);
    theirs.push_back(*place);
  }
  if (std::ssize(ours) < std::max(kFewestElectrodes, std::ssize(names) / 2)) return std::nullopt;
  const Matrix given = directions(Eigen::indexing::all, ours);
  const Matrix standard = directions_of(layout.positions(Eigen::indexing::all, theirs));
  const Svd svd = thin_svd(outer(given, standard), 0.02);
  if (svd.values.size() < 3) return std::nullopt;
  found.turn = outer(svd.u, svd.v);
  found.angles =
      times(found.turn, standard).cwiseProduct(given).colwise().sum().array().min(1).acos();
  return found;
}

const char* side_of(const Vec3& direction) {
  Index axis = 0;
  direction.cwiseAbs().maxCoeff(&axis);
  constexpr std::array kSides{"left ear", "right ear", "back of the head",
                              "nose",     "neck",      "vertex"};
  return kSides[2 * axis + (direction[axis] > 0 ? 1 : 0)];
}

Finding check_frame(const Mat3& turn) {
  const bool is_mirrored = turn.determinant() < 0;
  if (!is_mirrored && turn(0, 0) > std::cos(kMostTurn) && turn(2, 2) > std::cos(kMostNod))
    return std::nullopt;
  return doubt(
      "electrode-frame", "By their names, the electrodes are ",
      is_mirrored ? "mirrored"
                  : text("turned by ", std::lround(Eigen::AngleAxisd(turn).angle() / kDegree), "°"),
      ": the front ones lie toward the ", side_of(turn.col(1)), ", and the right ones toward the ",
      side_of(turn.col(0)), ". ", kHeadFrame);
}

Finding check_places(const Match& found) {
  Names strays;
  for (Index e = 0; e < found.angles.size(); ++e) {
    if (found.angles[e] > kOutOfPlace) strays.push_back(found.names[e]);
  }
  if (strays.empty()) return std::nullopt;
  return warning("electrode-places",
                 "Some electrodes lie far from where their names say: ", listed(strays),
                 ". Check that each name has its own position, or exclude them.")
      .on(strays);
}

Finding check_lean(const Points& directions) {
  const Vec3 middle = directions.rowwise().mean();
  if (!middle.allFinite() || (std::abs(std::atan2(middle.x(), middle.z())) < kMostSideLean &&
                              std::atan2(middle.y(), middle.z()) < kMostForwardLean))
    return std::nullopt;
  return warning("electrode-frame", "The electrodes leave the ",
                 side_of(middle.z() > 0 ? Vec3(-middle.x(), -middle.y(), 0) : Vec3(-middle)),
                 " bare, as a whole cap does not, so their positions may be turned. ", kHeadFrame);
}

}  // namespace

Finding check_electrodes(const std::vector<Channel>& channels,
                         const std::vector<Montage>& layouts) {
  const Indices placed =
      channels_where(channels, [](const Channel& c) { return c.is_eeg() && c.is_placed(); });
  if (std::ssize(placed) < kFewestElectrodes) return std::nullopt;
  Names names;
  Points positions(3, std::ssize(placed));
  for (const Index c : placed) {
    positions.col(std::ssize(names)) = channels[c].position;
    names.push_back(channels[c].name);
  }
  const Points directions = directions_of(positions);
  if (!directions.allFinite()) return std::nullopt;

  std::optional<Match> best;
  for (const Montage& layout : layouts) {
    const std::optional<Match> found = match(names, directions, layout);
    // Names such as A1 or E1 serve many caps, and count only where the positions bear them out.
    if (!found || (&layout != layouts.data() && median(found->angles) > kSameLayout)) continue;
    if (!best || median(found->angles) < median(best->angles)) best = found;
  }
  if (!best) return check_lean(directions);
  const Finding frame = median(best->angles) < kSameLayout ? check_frame(best->turn) : Finding();
  return frame ? frame : check_places(*best);
}

Finding check_fiducials(const Points& fiducials) {
  if (fiducials.cols() < 3) return std::nullopt;
  const Points along = fiducials.colwise().normalized();
  if (std::min({-along(0, 0), along(1, 1), along(0, 2)}) > std::cos(kMostNod)) return std::nullopt;
  return doubt("fiducial-frame",
               "The fiducials are not in head coordinates: the nasion lies toward the ",
               side_of(along.col(1)), ", and the right ear's point toward the ",
               side_of(along.col(2)), ". ", kHeadFrame);
}

}  // namespace qm
