#include "io/eeglab/numbers.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "io/header_fields.h"

namespace qm::io::eeglab {
namespace {

template <class Number>
void decode_as(Bytes bytes, bool is_big_endian, std::span<double> into) {
  std::array<std::uint8_t, sizeof(Number)> stored{};
  for (std::size_t i = 0; i < into.size(); ++i) {
    std::memcpy(stored.data(), bytes.data() + i * sizeof(Number), sizeof(Number));
    if (is_big_endian) std::reverse(stored.begin(), stored.end());
    Number number = 0;
    std::memcpy(&number, stored.data(), sizeof number);
    into[i] = static_cast<double>(number);
  }
}

struct Decoder {
  std::size_t width;
  void (*decode)(Bytes, bool, std::span<double>);
};

template <class Number>
constexpr Decoder kDecoder{sizeof(Number), decode_as<Number>};

Decoder decoder_of(std::uint32_t type) {
  switch (type) {
    case storage::kInt8:
      return kDecoder<std::int8_t>;
    case storage::kUint8:
    case storage::kUtf8:
      return kDecoder<std::uint8_t>;
    case storage::kInt16:
      return kDecoder<std::int16_t>;
    case storage::kUint16:
    case storage::kUtf16:
      return kDecoder<std::uint16_t>;
    case storage::kInt32:
      return kDecoder<std::int32_t>;
    case storage::kUint32:
    case storage::kUtf32:
      return kDecoder<std::uint32_t>;
    case storage::kInt64:
      return kDecoder<std::int64_t>;
    case storage::kUint64:
      return kDecoder<std::uint64_t>;
    case storage::kSingle:
      return kDecoder<float>;
    case storage::kDouble:
      return kDecoder<double>;
    default:
      throw damaged("an array has the unknown storage type ", type);
  }
}

}  // namespace

std::size_t width_of(std::uint32_t type) { return decoder_of(type).width; }

void decode(Bytes bytes, std::uint32_t type, bool is_big_endian, std::span<double> into) {
  decoder_of(type).decode(bytes, is_big_endian, into);
}

void StoredNumbers::read(const std::vector<double>& factors, Index first, const Indices& rows,
                         Eigen::Ref<MatrixF> into) const {
  const Decoder decoder = decoder_of(type);
  const std::size_t column_bytes = decoder.width * factors.size();
  const Index block = std::min(into.cols(), static_cast<Index>(kFetchedBytes / column_bytes));
  Buffer bytes(column_bytes * block);
  std::vector<double> column(factors.size());
  for (Index done = 0; done < into.cols(); done += block) {
    const Index length = std::min(block, into.cols() - done);
    file.read(offset + static_cast<std::uint64_t>(first + done) * column_bytes,
              std::span(bytes).first(column_bytes * length));
    for (Index t = 0; t < length; ++t) {
      decoder.decode(Bytes(bytes).subspan(column_bytes * t), is_big_endian, column);
      for (Index r = 0; r < into.rows(); ++r)
        into(r, done + t) = static_cast<float>(factors[rows[r]] * column[rows[r]]);
    }
  }
}

}  // namespace qm::io::eeglab
