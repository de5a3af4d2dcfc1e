// A MATLAB 5 file is a series of elements, each a type, a size and that many bytes.
#pragma once

#include "io/eeglab/numbers.h"

namespace qm::io::eeglab {

struct Element {
  std::uint32_t type = 0;
  std::uint64_t first = 0;  // of its contents
  std::uint64_t end = 0;
};

// A file, or a variable that was unpacked. A structure has thousands of tiny elements, so they are
// fetched a page at a time.
class Source {
 public:
  Source(File file, bool is_big_endian) : file_(std::move(file)), is_big_endian_(is_big_endian) {}

  // The element at `at`, which must lie before `end`. Moves `at` to the next one.
  Element next(std::uint64_t& at, std::uint64_t end);

  // Each gives no more than the first `most`.
  std::vector<double> values(const Element& element, std::size_t most);
  std::string letters(const Element& element, std::size_t most);

  // Valid until the next call.
  Bytes bytes(std::uint64_t first, std::size_t length);
  StoredNumbers numbers(const Element& element) const;

 private:
  File file_;
  bool is_big_endian_;
  std::uint64_t page_start_ = 0;
  Buffer page_;
};

}  // namespace qm::io::eeglab
