#include "simulate/courses.h"

namespace qm {
namespace {

constexpr Index kShapes = 4;

double log_uniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.uniform());
}

double flank(double seconds, double width) { return std::exp(-0.5 * std::pow(seconds / width, 2)); }

}  // namespace

// The ranges run from an early sensory component to a late, slow one.
Course::Course(Random& random)
    : shape_(static_cast<Shape>(random.below(kShapes))), sign_(random.below(2) == 0 ? 1 : -1) {
  switch (shape_) {
    case Shape::kPeak:
      rise_ = log_uniform(random, 0.006, 0.045);
      fall_ = rise_ * random.uniform(1, 2);
      break;
    case Shape::kBiphasic:
      rise_ = log_uniform(random, 0.006, 0.03);
      fall_ = rise_ * random.uniform(1, 2);
      length_ = rise_ + 2 * fall_;
      later_ = random.uniform(0.4, 0.9);
      break;
    case Shape::kOscillation:
      length_ = 1 / log_uniform(random, 6, 25);
      rise_ = length_ / 4;
      fall_ = length_ * random.uniform(0.7, 2.5);
      break;
    case Shape::kPlateau:
      rise_ = log_uniform(random, 0.008, 0.03);
      fall_ = rise_ * random.uniform(1, 2);
      length_ = random.uniform(0.08, 0.25);
      later_ = random.uniform(0.6, 0.95);
      break;
  }
}

double Course::at(double seconds) const {
  const double rising = flank(seconds, rise_);
  switch (shape_) {
    case Shape::kPeak:
      return sign_ * (seconds < 0 ? rising : flank(seconds, fall_));
    case Shape::kBiphasic:
      return sign_ * (rising - later_ * flank(seconds - length_, fall_));
    case Shape::kOscillation:
      return sign_ * std::cos(2 * std::numbers::pi * seconds / length_) *
             (seconds < 0 ? rising : std::exp(-seconds / fall_));
    case Shape::kPlateau:
      if (seconds < 0) return sign_ * rising;
      return sign_ * (seconds < length_ ? std::pow(later_, seconds / length_)
                                        : later_ * flank(seconds - length_, fall_));
  }
  return 0;
}

}  // namespace qm
