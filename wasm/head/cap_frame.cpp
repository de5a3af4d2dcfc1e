#include "head/cap_frame.h"

#include <numbers>

#include "head/cap.h"

namespace qm {
namespace {

constexpr double kSmallestHead = 0.045;  // m, in radius
constexpr double kLargestHead = 0.135;
constexpr double kRadiansInDegree = std::numbers::pi / 180;
// Frames with the same axes differ by a nod, as MNI's and the fiducials' do. Anything more is a
// fault, which the study's checks report.
constexpr double kLargestNod = 35 * kRadiansInDegree;
constexpr double kLargestSwivel = 15 * kRadiansInDegree;
// Points this close to a sphere, in radii, were not measured on anyone's head.
constexpr double kIdealSphere = 1e-3;

struct Unit {
  double metres = 1;
  std::string description;
  bool is_measured = true;
};

Unit unit_of(const Sphere& sphere, bool is_ideal, double usual_radius) {
  for (const auto& [metres, name] :
       {std::pair{1.0, "metres"}, {0.01, "centimetres"}, {0.001, "millimetres"}}) {
    const double radius = metres * sphere.radius;
    if (radius > kSmallestHead && radius < kLargestHead)
      return {metres, text("are in ", name, ", by the head's radius of ", in_mm(radius), " mm")};
  }
  return {usual_radius / sphere.radius,
          text(is_ideal ? "lie on a sphere" : "are in no known unit, on a head", " of radius ",
               sphere.radius, ", and were scaled to a usual head"),
          false};
}

bool is_upright(const Mat3& turn) {
  return turn(0, 0) > std::cos(kLargestSwivel) && turn(2, 2) > std::cos(kLargestNod);
}

Transform scaling(double factor) { return Transform(Eigen::Scaling(factor)); }

// Places a cap by the standard layout that its names and positions agree with. If there is none,
// the cap is only centred on the head, and not turned. `how` receives a sentence that says which.
Montage without_fiducials(Montage cap, const Sphere& sphere, const Unit& unit,
                          const std::vector<Montage>& layouts, std::string& how,
                          Diagnostics& said) {
  const Montage* layout = layout_for(cap.electrodes, layouts);
  if (const auto onto = layout != nullptr ? layout_onto(*layout, cap) : std::nullopt) {
    const Mat3 turn = onto->linear() / scale_of(*onto);
    Mat3 from_nose_first;
    from_nose_first << 0, -1, 0, 1, 0, 0, 0, 0, 1;
    const bool is_nose_first = !cap.has_known_axes && is_upright(from_nose_first * turn);
    if (is_nose_first) {
      said += warning("electrodes-turned", "By the electrodes' names, x points to the nose in ",
                      cap.name, " and y to the left ear, as in EEGLAB and CTF. The positions were ",
                      "turned by 90° to match. Check that the sensors sit rightly on the head.");
    }
    if (is_nose_first || is_upright(turn)) {
      how = "There are no fiducials, so the cap was set on the head by its electrodes' names.";
      cap.fiducials = moved(*onto, layout->fiducials);
      return moved(scaling(unit.is_measured ? scale_of(*onto) : 1) * onto->inverse(), cap);
    }
  }
  how = "There are no fiducials, so the cap was centred on the head, with its axes as they are.";
  const Montage& usual = layouts.front();
  const Sphere head = fit_sphere(usual.positions);
  const double size = sphere.radius / head.radius;
  cap = moved(Transform(Eigen::Translation3d(size * head.center - sphere.center)), cap);
  cap.fiducials = size * usual.fiducials;
  return cap;
}

}  // namespace

bool has_head_size(const Points& points) {
  const std::optional<Sphere> sphere = head_sphere(points);
  return !sphere || (sphere->radius > kSmallestHead && sphere->radius < kLargestHead);
}

std::optional<Montage> in_head_frame(Montage cap, const std::vector<Montage>& layouts,
                                     Diagnostics& said) {
  const std::optional<Transform> frame = head_frame_of(cap.fiducials);
  Points all(3, cap.positions.cols() + (frame ? 3 : 0));
  all.leftCols(cap.positions.cols()) = cap.positions;
  if (frame) all.rightCols(3) = cap.fiducials;
  const std::optional<Sphere> sphere = head_sphere(all);
  if (!sphere) return std::nullopt;

  const Unit unit = unit_of(*sphere, roughness(all, *sphere) < kIdealSphere,
                            fit_sphere(layouts.front().positions).radius);
  std::string how = "The fiducials give the head's axes.";
  if (frame) {
    cap = moved(scaling(unit.metres) * *frame, cap);
  } else {
    cap = without_fiducials(moved(scaling(unit.metres), cap),
                            {unit.metres * sphere->center, unit.metres * sphere->radius}, unit,
                            layouts, how, said);
  }
  said +=
      note("electrode-positions", "The positions in ", cap.name, " ", unit.description, ". ", how);
  return cap;
}

}  // namespace qm
