#include "io/fif/tag.h"

#include <charconv>
#include <cstring>

#include "io/fif/codes.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kLongestText = 1U << 24U;

template <class Word>
Word big_endian(const std::uint8_t* bytes) {
  Word word = 0;
  for (std::size_t i = 0; i < sizeof(Word); ++i) word = (word << 8U) | bytes[i];
  return word;
}

// The character that "&#…;" at the start of `rest` names, which is then consumed; or 0.
std::uint32_t take_reference(std::string_view& rest) {
  if (!rest.starts_with("&#")) return 0;
  std::uint32_t code = 0;
  const char* const last = rest.data() + std::min<std::size_t>(rest.size(), 10);
  const char* const end = std::from_chars(rest.data() + 2, last, code).ptr;
  const bool is_character = code > 0xFF && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  if (end == last || *end != ';' || !is_character) return 0;
  rest.remove_prefix(end + 1 - rest.data());
  return code;
}

}  // namespace

std::int32_t int_at(Bytes bytes, std::size_t offset) {
  if (offset > bytes.size() || bytes.size() - offset < 4) throw damaged("a record is too short");
  return static_cast<std::int32_t>(big_endian<std::uint32_t>(&bytes[offset]));
}

float float_at(Bytes bytes, std::size_t offset) {
  return __builtin_bit_cast(float, int_at(bytes, offset));
}

std::string decode_text(Bytes bytes) {
  check_limit(static_cast<double>(bytes.size()), kLongestText, "characters in one text");
  std::string_view rest(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  std::string decoded;
  while (!rest.empty() && rest.front() != '\0') {
    if (const std::uint32_t code = take_reference(rest); code != 0) {
      append_utf8(decoded, code);
    } else {
      append_utf8(decoded, static_cast<std::uint8_t>(rest.front()));
      rest.remove_prefix(1);
    }
  }
  return decoded;
}

Numbers::Numbers(Bytes bytes, std::uint32_t type) : bytes_(bytes), type_(type & type::kElement) {
  switch (type_) {
    case type::kShort:
    case type::kPacked16:
      size_ = std::ssize(bytes) / 2;
      break;
    case type::kScaled16:  // an offset and a scale, and then the integers
      size_ = std::max<Index>(0, std::ssize(bytes) - 8) / 2;
      break;
    case type::kInt:
    case type::kFloat:
      size_ = std::ssize(bytes) / 4;
      break;
    case type::kDouble:
      size_ = std::ssize(bytes) / 8;
      break;
    default:
      throw InputError("The file stores numbers of type ", type_,
                       ", which are complex or unknown. Save real-valued data.");
  }
}

double Numbers::operator[](Index i) const {
  if (i < 0 || i >= size_) throw damaged("it has fewer numbers than it says");
  switch (type_) {
    case type::kFloat:
      return __builtin_bit_cast(float, big_endian<std::uint32_t>(&bytes_[4 * i]));
    case type::kDouble:
      return __builtin_bit_cast(double, big_endian<std::uint64_t>(&bytes_[8 * i]));
    case type::kInt:
      return static_cast<std::int32_t>(big_endian<std::uint32_t>(&bytes_[4 * i]));
    case type::kScaled16:
      return float_at(bytes_, 0) +
             static_cast<double>(float_at(bytes_, 4)) *
                 static_cast<std::int16_t>(big_endian<std::uint16_t>(&bytes_[8 + 2 * i]));
    default:
      return static_cast<std::int16_t>(big_endian<std::uint16_t>(&bytes_[2 * i]));
  }
}

int Tag::integer() const { return int_at(data, 0); }

double Tag::real() const {
  const double value = numbers()[0];
  if (!std::isfinite(value)) throw damaged("tag ", kind, " is not a number");
  return value;
}

Names Tag::names(double most, const char* what) const {
  constexpr std::string_view kColon = "{COLON}";
  const std::string joined = text();
  Names names;
  for (std::size_t at = 0; at < joined.size(); ++at) {
    if (names.empty()) names.emplace_back();
    if (joined[at] == ':') {
      names.emplace_back();
    } else if (joined.compare(at, kColon.size(), kColon) == 0) {
      names.back() += ':';
      at += kColon.size() - 1;
    } else {
      names.back() += joined[at];
    }
    check_limit(static_cast<double>(names.size()), most, what);
  }
  return names;
}

Numbers Tag::numbers() const { return {data, type}; }
bool Tag::is_matrix() const { return (type & type::kMatrix) != 0; }
bool Tag::is_sparse() const { return (type & (type::kByColumns | type::kByRows)) != 0; }

Array Tag::array(Index dimensions) const {
  const std::size_t trailer = 4 * (dimensions + 1);
  if (!is_matrix() || is_sparse() || data.size() < trailer ||
      int_at(data, data.size() - 4) != dimensions) {
    throw damaged("tag ", kind, " is not the matrix that it should be");
  }
  Array array{Numbers(data.first(data.size() - trailer), type), {}};
  double size = 1;
  for (Index d = 0; d < dimensions; ++d) {
    array.shape.push_back(int_at(data, data.size() - 8 - 4 * d));
    size *= array.shape.back() > 0 ? static_cast<double>(array.shape.back()) : 0;
  }
  if (size == 0 || size != static_cast<double>(array.values.size())) {
    throw damaged("a matrix is empty, or not of the size that it claims");
  }
  return array;
}

Matrix Tag::matrix() const {
  const auto [values, shape] = array(2);
  check_limit(static_cast<double>(values.size()), limit::kDataValues, "values in one matrix");
  Matrix matrix(shape[0], shape[1]);
  for (Index r = 0; r < shape[0]; ++r) {
    for (Index c = 0; c < shape[1]; ++c) matrix(r, c) = values[r * shape[1] + c];
  }
  return matrix;
}

// Values, their inner indices, the start of each row or column, and then count, rows, columns, 2.
// The matrices read here are symmetric, so the two compressions need not be told apart.
Matrix Tag::sparse_square(Index size) const {
  const Numbers values = numbers();
  const Index count = data.size() < 16 ? -1 : int_at(data, data.size() - 16);
  if (count < 0 || count > values.size() || count > size * size)
    throw damaged("a sparse matrix has a wrong size");
  const std::size_t inner = count * ((type & type::kElement) == type::kDouble ? 8 : 4);
  const std::size_t starts = inner + 4 * count;
  Matrix matrix = Matrix::Zero(size, size);
  Index at = 0;
  for (Index outer = 0; outer < size; ++outer) {
    for (const Index end = int_at(data, starts + 4 * (outer + 1)); at < std::min(end, count);
         ++at) {
      const Index place = int_at(data, inner + 4 * at);
      if (place < 0 || place >= size) throw damaged("a sparse matrix has an entry outside it");
      matrix(place, outer) = matrix(outer, place) = values[at];
    }
  }
  return matrix;
}

}  // namespace qm::io::fif
