// Time courses as responses have them, in more shapes than a method could be built around.
#pragma once

#include "support/random.h"

namespace qm {

enum class Shape : std::uint8_t { kPeak, kBiphasic, kOscillation, kPlateau };

// A wave of either sign, whose size is largest near time zero, and about one there.
class Course {
 public:
  explicit Course(Random& random);

  Shape shape() const { return shape_; }
  // How long before time zero it is a hundredth of its peak, in seconds.
  double lead() const { return 3 * rise_; }
  double at(double seconds) const;

 private:
  Shape shape_;
  double sign_;
  double rise_ = 0;    // s: σ of the Gaussian flank before the peak
  double fall_ = 0;    // s: σ of the last flank, or the oscillation's time constant
  double length_ = 0;  // s: to the second phase, of a cycle, or of the plateau
  double later_ = 0;   // the size of the second phase, or of the plateau at its end
};

}  // namespace qm
