// How likely each wave packet is as a faint source's time course, before looking for that source.
#pragma once

#include "localize/refined/wave_packets.h"

namespace qm {

// Log probabilities. The sources of one response tend to be alike in time, so most of the
// probability goes to packets of about the length, latency and cycles of one of the `known` courses
// (samples × sources, of unit size). The rest, or all if there are none, is spread over every
// packet.
VectorF log_course_priors(const WavePackets& packets, const Matrix& known);

}  // namespace qm
