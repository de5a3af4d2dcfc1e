#include "preprocess/average.h"
#include "support/error.h"

namespace qm {

Averaged average(const Raw&, const std::vector<Event>&, const AveragingOptions&, const Progress&) {
  throw InputError("Averaging is not built yet.");
}
std::vector<Event> find_events(const Raw& raw, const Progress&) { return raw.events; }

}  // namespace qm
