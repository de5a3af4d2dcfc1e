// Writes FIF's tags and blocks, and the parts of a header that several kinds of file share.
#pragma once

#include "head/recording.h"
#include "io/fif/codes.h"

namespace qm::io::fif {

// Big-endian bytes.
struct Packer {
  std::vector<std::uint8_t> bytes;

  Packer& word(std::uint64_t value, int size);
  Packer& ints(std::initializer_list<std::int64_t> values);
  Packer& real(double value);
  Packer& columns(const Matrix& values);
  // From UTF-8 to Latin-1, with numeric references (&#54620;) for the rest, as MNE-Python writes.
  Packer& text(const std::string& value);
};

class TagWriter {
 public:
  explicit TagWriter(std::size_t expected_bytes);

  void put(int kind, std::uint32_t type, const Packer& data, int next = 0);
  void put_int(int kind, Index value) { put(kind, type::kInt, Packer().ints({value})); }
  void put_real(int kind, double value) { put(kind, type::kFloat, Packer().real(value)); }
  void put_text(int kind, const std::string& value);
  void put_names(int kind, const Names& names);
  void put_matrix(int kind, const Matrix& values);

  template <class Fill>
  void put_block(int kind, Fill fill) {
    put_int(tag::kBlockStart, kind);
    fill();
    put_int(tag::kBlockEnd, kind);
  }

  std::vector<std::uint8_t> finish();

 private:
  Packer file_;
};

void put_info(TagWriter& writer, const MeasurementInfo& info, double sample_rate);
void put_bad_channels(TagWriter& writer, const Names& bads);
void put_projectors(TagWriter& writer, const std::vector<Projector>& projectors);

}  // namespace qm::io::fif
