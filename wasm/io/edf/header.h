// A file is a header and then records of one duration. Each holds a piece of every signal in turn.
#pragma once

#include "io/file.h"

namespace qm::io::edf {

struct Signal {
  std::string label;
  std::string unit;
  std::string filters;  // "HP:0.1Hz LP:75Hz"
  double physical_min = 0;
  double physical_max = 0;
  double digital_min = 0;
  double digital_max = 0;
  std::int64_t per_record = 0;  // samples
  std::int64_t place = 0;       // of its first byte in a record
};

struct Header {
  int width = 2;  // bytes of a sample: 2, or 3 in BDF
  bool is_plus = false;
  bool has_gaps = false;
  std::int64_t first_byte = 0;  // of the first record
  std::int64_t record_bytes = 0;
  std::int64_t records = 0;
  double record_seconds = 0;
  std::vector<Signal> signals;
  std::vector<Signal> annotations;  // signals whose bytes are text
  Diagnostics diagnostics;
};

Header read_header(const File& file);

}  // namespace qm::io::edf
