// The header of a dataset, in CTF's own terms and frames but in metres.
#pragma once

#include <array>

#include "head/recording.h"
#include "io/file.h"

namespace qm::io::ctf {

inline constexpr double kCentimetre = 0.01;

struct Sensor {
  static constexpr int kReferenceMagnetometer = 0, kReferenceGradiometer = 1, kMeg = 5, kEeg = 9,
                       kTrigger = 11;

  std::string name;  // mostly with the system's number: MLC11-606
  int kind = 0;
  int grade = 0;
  double gain = 1;            // stored steps in a tesla or a volt
  bool is_reversed = false;   // the field is counted against `normal`
  std::array<Vec3, 2> coils;  // the first two centres, in the dewar; an electrode's, on the head
  Vec3 normal;
};

// One channel's multiples of the references, which relate stored numbers and not fields.
struct Balance {
  int grade = 0;
  std::string channel;
  std::vector<std::pair<std::string, double>> weights;
};

struct Header {
  Index averages = 0;  // 0 or 1 unless the trials are averages
  Index trials = 0;
  Index trial_samples = 0;
  Index pretrigger_samples = 0;
  double sample_rate = 0;
  double highpass = 0;  // Hz
  double lowpass = 0;
  std::vector<Sensor> sensors;
  std::vector<Balance> balances;
};

Header read_header(const File& res4);

}  // namespace qm::io::ctf
