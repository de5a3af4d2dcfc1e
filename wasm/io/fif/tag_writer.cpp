#include "io/fif/tag_writer.h"

namespace qm::io::fif {

Packer& Packer::word(std::uint64_t value, int size) {
  for (int i = size; i-- > 0;) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
  return *this;
}

Packer& Packer::ints(std::initializer_list<std::int64_t> values) {
  for (const std::int64_t value : values) word(value, 4);
  return *this;
}

Packer& Packer::real(double value) {
  return word(__builtin_bit_cast(std::uint32_t, static_cast<float>(value)), 4);
}

Packer& Packer::columns(const Matrix& values) {
  for (const double value : values.reshaped()) real(value);
  return *this;
}

Packer& Packer::text(const std::string& value) {
  const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(value[at]); };
  for (std::size_t at = 0; at < value.size();) {
    std::uint32_t code = byte(at++);
    if (code >= 0xC0) {
      const unsigned more =
          1U + static_cast<unsigned>(code >= 0xE0) + static_cast<unsigned>(code >= 0xF0);
      code &= 0x3FU >> more;
      for (unsigned i = 0; i < more && at < value.size(); ++i)
        code = (code << 6U) | (byte(at++) & 0x3FU);
    }
    if (code <= 0xFF) {
      word(code, 1);
    } else {
      const std::string reference = qm::text("&#", code, ";");
      bytes.insert(bytes.end(), reference.begin(), reference.end());
    }
  }
  return *this;
}

TagWriter::TagWriter(std::size_t expected_bytes) {
  constexpr int kVersion = 0x10004;
  file_.bytes.reserve(expected_bytes);
  put(tag::kFileId, type::kId, Packer().ints({kVersion, 0, 0, 0, 0}));
  put_int(tag::kDirectory, -1);
}

void TagWriter::put(int kind, std::uint32_t type, const Packer& data, int next) {
  file_.ints({kind, type, std::ssize(data.bytes), next});
  file_.bytes.insert(file_.bytes.end(), data.bytes.begin(), data.bytes.end());
}

void TagWriter::put_text(int kind, const std::string& value) {
  if (!value.empty()) put(kind, type::kString, Packer().text(value));
}

void TagWriter::put_names(int kind, const Names& names) {
  std::string joined;
  for (const std::string& name : names) {
    if (&name != names.data()) joined += ':';
    for (const char letter : name) joined += letter == ':' ? "{COLON}" : std::string(1, letter);
  }
  put_text(kind, joined);
}

void TagWriter::put_matrix(int kind, const Matrix& values) {
  put(kind, type::kMatrix | type::kFloat,
      Packer().columns(values.transpose()).ints({values.cols(), values.rows(), 2}));
}

std::vector<std::uint8_t> TagWriter::finish() {
  put(tag::kNothing, type::kVoid, Packer(), -1);
  return std::move(file_.bytes);
}

}  // namespace qm::io::fif
