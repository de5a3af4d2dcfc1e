#include "head/electrodes.h"

namespace qm {

Diagnostics place_electrodes(MeasurementInfo&, const Montage*, const std::vector<Montage>&) {
  return {};
}

}  // namespace qm
