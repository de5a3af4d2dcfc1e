// Pieces of signals, from a block of records that was fetched at once or else from the file.
#pragma once

#include "io/edf/header.h"

namespace qm::io::edf {

class Records {
 public:
  Records(const File& file, const Header& header) : file_(file), header_(header) {}

  // Fetches the records from `first` up to `end`, as far as there are any.
  void hold(std::int64_t first, std::int64_t end) {
    first_ = std::max<std::int64_t>(first, 0);
    end_ = std::min(end, header_.records);
    held_.resize(static_cast<std::size_t>((end_ - first_) * header_.record_bytes));
    file_.read(header_.first_byte + first_ * header_.record_bytes, held_);
  }

  // The bytes of `count` samples within one record. They are valid until the next call.
  Bytes bytes(const Signal& signal, std::int64_t record, std::int64_t first, std::int64_t count) {
    const std::int64_t place = signal.place + first * header_.width;
    const std::int64_t length = count * header_.width;
    if (record >= first_ && record < end_)
      return Bytes(held_).subspan((record - first_) * header_.record_bytes + place, length);
    piece_ = file_.read(header_.first_byte + record * header_.record_bytes + place, length);
    return piece_;
  }

 private:
  const File& file_;
  const Header& header_;
  std::int64_t first_ = 0;
  std::int64_t end_ = 0;
  Buffer held_;
  Buffer piece_;
};

}  // namespace qm::io::edf
