#pragma once

#include <deque>

#include "io/fif/tag.h"

namespace qm::io::fif {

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

struct Tree {
  Block root;
  std::deque<Buffer> storage;  // that the tags point into
};

Tree parse_tree(const File& file);

}  // namespace qm::io::fif
