#pragma once

#include "head/raw.h"
#include "io/edf/header.h"

namespace qm::io::edf {

// A value is gain × the stored integer + offset.
struct Scaling {
  double gain = 1;
  double offset = 0;
  bool is_trigger = false;
};

// Serves as Raw::read. Every channel comes at one rate: a slower signal is interpolated linearly
// and a faster one averaged, but a trigger keeps its codes.
struct SampleReader {
  File file;
  Header header;
  std::vector<Scaling> scalings;  // one for each signal
  std::int64_t per_record = 0;    // samples, at the common rate

  void operator()(Index first, const Indices& rows, Eigen::Ref<MatrixF> into) const;
};

}  // namespace qm::io::edf
