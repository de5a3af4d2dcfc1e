// A run of numbers in a file, of any of MATLAB's storage types and in either byte order.
#pragma once

#include "io/file.h"
#include "linalg/types.h"

namespace qm::io::eeglab {

namespace storage {
inline constexpr std::uint32_t kInt8 = 1, kUint8 = 2, kInt16 = 3, kUint16 = 4, kInt32 = 5,
                               kUint32 = 6, kSingle = 7, kDouble = 9, kInt64 = 12, kUint64 = 13,
                               kMatrix = 14, kCompressed = 15, kUtf8 = 16, kUtf16 = 17, kUtf32 = 18;
}

// Bytes in one number. It throws for a type that holds no numbers.
std::size_t width_of(std::uint32_t type);

// `bytes` has one number for each of `into`.
void decode(Bytes bytes, std::uint32_t type, bool is_big_endian, std::span<double> into);

struct StoredNumbers {
  File file;
  std::uint64_t offset = 0;
  std::uint64_t count = 0;
  std::uint32_t type = storage::kSingle;
  bool is_big_endian = false;

  // As `Raw::read`, for numbers that are channels × samples, with a factor for each channel.
  void read(const std::vector<double>& factors, Index first, const Indices& rows,
            Eigen::Ref<MatrixF> into) const;
};

}  // namespace qm::io::eeglab
