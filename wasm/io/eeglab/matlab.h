// MATLAB 5 files, as `save -v6` and `-v7` write them. An array is only a place in the file until
// its contents are asked for, so nesting costs no stack and what is not needed is never decoded.
#pragma once

#include <map>
#include <memory>

#include "io/eeglab/numbers.h"

namespace qm::io::eeglab {

bool is_matlab5(Bytes start);

class Array;
class Source;

// A structure's fields, or a file's variables. Those that are absent read as empty arrays.
using Fields = std::map<std::string, Array>;

class Array {
 public:
  Array() = default;
  // From the contents of a matrix element.
  Array(std::shared_ptr<Source> source, std::uint64_t first, std::uint64_t end);

  const std::string& name() const { return name_; }
  double size() const { return size_; }
  double rows() const { return rows_; }
  double columns() const { return columns_; }
  bool is_struct() const;
  bool is_text() const;
  bool is_numeric() const;  // real, and not sparse

  // The first number, if that is finite. Like `label`, it looks into a cell that holds one thing.
  std::optional<double> number() const;
  // The text, without trailing space. A number is spelt out, and anything else is empty.
  std::string label() const;

  StoredNumbers numbers() const;

  // Each element of a structure array, or of a cell array of structures.
  void for_each(const Names& wanted, const std::function<void(Fields&)>& visit) const;
  // Of a single structure.
  Fields fields(const Names& wanted) const;

 private:
  Array next_child(std::uint64_t& at) const;
  Array unwrapped() const;
  void for_each_record(const Names& wanted, const std::function<void(Fields&)>& visit) const;

  std::shared_ptr<Source> source_;
  std::uint64_t contents_ = 0;
  std::uint64_t end_ = 0;
  std::uint32_t flags_ = 0;
  double size_ = 0;
  double rows_ = 0;
  double columns_ = 0;
  std::string name_;
};

Fields read_variables(const File& file, const Surroundings& around, const Names& wanted);

}  // namespace qm::io::eeglab
