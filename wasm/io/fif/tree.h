#pragma once

#include "io/fif/tag.h"

namespace qm::io::fif {

// The tags point into the file's bytes, which must outlive the tree.
struct Block {
  int kind = 0;
  std::vector<Tag> tags;
  std::vector<Block> children;

  const Tag* find(int tag_kind) const;
  const Tag& require(int tag_kind, const char* what) const;
  int integer_or(int tag_kind, int fallback) const;
  std::string text_or(int tag_kind, const std::string& fallback) const;

  // The outermost blocks of a kind below this one.
  std::vector<const Block*> all(int block_kind) const;
  const Block* first(int block_kind) const;
};

Block parse_tree(Bytes file);

}  // namespace qm::io::fif
