// The samples: big-endian 32-bit integers, trial after trial, and in a trial channel after channel.
// Past 2 GB they go on in name.1_meg4, name.2_meg4 and so on, each with whole trials.
#pragma once

#include "io/ctf/res4.h"

namespace qm::io::ctf {

bool is_meg4(Bytes start);

class Samples {
 public:
  Samples(const Header& header, const std::vector<Channel>& channels, const std::string& stem,
          const Surroundings& around);

  Index trials() const { return trials_; }
  // As `Raw::read`, with the trials end to end.
  void read(Index first, const Indices& rows, Eigen::Ref<MatrixF> into);
  // How many samples were really recorded. A run that is stopped early is filled up with zeros, and
  // its clock channel shows where they start.
  Index recorded_samples(Index clock_row);

 private:
  struct Part {
    File file;
    Index first_trial = 0;
  };
  // A stretch of one trial. Its rows are fetched as they are asked for.
  struct Window {
    Index first = 0;
    Index length = 0;
    std::vector<bool> has_row;
    Buffer bytes;  // channel after channel
  };

  void load(Index sample, const Indices& rows);

  std::vector<Part> parts_;
  std::vector<double> calibrations_;
  Index trial_samples_;
  Index trials_ = 0;
  Window window_;
};

}  // namespace qm::io::ctf
