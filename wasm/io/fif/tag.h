// A FIF tag's big-endian contents. Every size is checked against the bytes that are really there.
#pragma once

#include <cstdint>
#include <span>

#include "head/recording.h"
#include "io/file.h"

namespace qm::io::fif {

std::int32_t int_at(Bytes bytes, std::size_t offset);
float float_at(Bytes bytes, std::size_t offset);
// Latin-1 to UTF-8, with the numeric references (&#54620;) that MNE-Python writes for the rest.
std::string decode_text(Bytes bytes);

// Numbers of any stored type, read on demand.
class Numbers {
 public:
  Numbers(Bytes bytes, std::uint32_t type);
  Index size() const { return size_; }
  double operator[](Index i) const;

 private:
  Bytes bytes_;
  std::uint32_t type_;
  Index size_ = 0;
};

struct Array {
  Numbers values;  // row-major
  Indices shape;
};

struct Tag {
  int kind = 0;
  std::uint32_t type = 0;
  Bytes data;                // empty for continuous and epoched samples, which stay in the file
  std::uint64_t offset = 0;  // of the data in the file
  std::size_t size = 0;

  int integer() const;
  double real() const;  // finite
  std::string text() const { return decode_text(data); }
  Names names(double most = kMostChannels, const char* what = "or more channels") const;
  Numbers numbers() const;
  bool is_matrix() const;
  bool is_sparse() const;
  Array array(Index dimensions) const;
  Matrix matrix() const;
  Matrix sparse_square(Index size) const;
};

}  // namespace qm::io::fif
