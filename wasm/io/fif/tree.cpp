#include "io/fif/tree.h"

#include "io/fif/codes.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kHeader = 16;

InputError truncated() {
  return InputError("The file ends too early: it is truncated. Copy or download it again.");
}

}  // namespace

const Tag* Block::find(int tag_kind) const {
  const auto found =
      std::find_if(tags.begin(), tags.end(), [&](const Tag& t) { return t.kind == tag_kind; });
  return found == tags.end() ? nullptr : &*found;
}

const Tag& Block::require(int tag_kind, const char* what) const {
  const Tag* found = find(tag_kind);
  if (found == nullptr) throw damaged("it lacks ", what);
  return *found;
}

int Block::integer_or(int tag_kind, int fallback) const {
  const Tag* found = find(tag_kind);
  return found == nullptr ? fallback : found->integer();
}

std::string Block::text_or(int tag_kind, const std::string& fallback) const {
  const Tag* found = find(tag_kind);
  return found == nullptr ? fallback : found->text();
}

std::vector<const Block*> Block::all(int block_kind) const {
  std::vector<const Block*> found;
  for (const Block& child : children) {
    if (child.kind == block_kind) {
      found.push_back(&child);
    } else {
      const std::vector<const Block*> below = child.all(block_kind);
      found.insert(found.end(), below.begin(), below.end());
    }
  }
  return found;
}

const Block* Block::first(int block_kind) const {
  const std::vector<const Block*> found = all(block_kind);
  return found.empty() ? nullptr : found.front();
}

Block parse_tree(Bytes file) {
  if (file.size() < 8 || int_at(file, 0) != tag::kFileId || int_at(file, 4) != type::kId) {
    throw InputError("This is not a FIF file. Save the data as FIF, for example with MNE-Python.");
  }
  Block root;
  std::vector<Block*> open{&root};
  std::size_t visited = 0;
  std::size_t at = 0;
  for (int count = 1; at != file.size(); ++count) {
    if (at > file.size() || file.size() - at < kHeader) throw truncated();
    const int size = int_at(file, at + 8);
    const int next = int_at(file, at + 12);
    if (size < 0) throw damaged("a tag has a negative size");
    if (static_cast<std::size_t>(size) > file.size() - at - kHeader) throw truncated();
    // Tags may point backwards, but no sound file reads a byte twice.
    visited += kHeader + size;
    if (visited > file.size()) throw damaged("its tags run in a loop");
    check_limit(count, limit::kTags, "or more tags");

    const Tag found{int_at(file, at), static_cast<std::uint32_t>(int_at(file, at + 4)),
                    file.subspan(at + kHeader, size)};
    if (found.kind == tag::kBlockStart) {
      if (std::ssize(open) > limit::kDepth)
        throw damaged("its blocks nest more than ", limit::kDepth, " deep");
      open.push_back(&open.back()->children.emplace_back(Block{.kind = found.integer()}));
    } else if (found.kind == tag::kBlockEnd) {
      if (open.size() > 1) open.pop_back();
    } else {
      open.back()->tags.push_back(found);
    }
    if (next < 0) return root;
    at = next > 0 ? next : at + kHeader + size;
  }
  if (open.size() > 1) throw truncated();
  return root;
}

}  // namespace qm::io::fif
