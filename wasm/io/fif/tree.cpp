#include "io/fif/tree.h"

#include "io/fif/codes.h"

namespace qm::io::fif {
namespace {

constexpr std::size_t kHeader = 16;

// Most tags are tiny, and each fetch from a file has its price.
class ReadAhead {
 public:
  explicit ReadAhead(const File& file) : file_(&file) {}

  Buffer read(std::uint64_t offset, std::size_t length) {
    constexpr std::size_t kAhead = 1U << 14U;
    if (length >= kAhead || offset > file_->size || length > file_->size - offset)
      return file_->read(offset, length);
    if (offset < start_ || offset + length > start_ + held_.size()) {
      start_ = offset;
      held_ = file_->read(offset, std::min<std::uint64_t>(kAhead, file_->size - offset));
    }
    const std::uint8_t* first = held_.data() + (offset - start_);
    return {first, first + length};
  }

 private:
  const File* file_;
  std::uint64_t start_ = 0;
  Buffer held_;
};

bool stays_in_file(const Tag& found, const Block& parent) {
  return found.kind == tag::kBuffer ||
         (found.kind == tag::kEpoch &&
          (parent.kind == block::kEpochs || parent.kind == block::kOldEpochs));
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

Tree parse_tree(const File& file) {
  Tree tree;
  ReadAhead bytes(file);
  std::vector<Block*> open{&tree.root};
  std::uint64_t visited = 0;
  double held = 0;
  std::uint64_t at = 0;
  for (int count = 1; at != file.size; ++count) {
    const Buffer header = bytes.read(at, kHeader);
    const int size = int_at(header, 8);
    const int next = int_at(header, 12);
    if (size < 0) throw damaged("a tag has a negative size");
    if (static_cast<std::uint64_t>(size) > file.size - at - kHeader) throw truncated();
    // Tags may point backwards, but no sound file reads a byte twice.
    visited += kHeader + size;
    if (visited > file.size) throw damaged("its tags run in a loop");
    check_limit(count, limit::kTags, "or more tags");

    Tag found{int_at(header, 0),
              static_cast<std::uint32_t>(int_at(header, 4)),
              {},
              at + kHeader,
              static_cast<std::size_t>(size)};
    if (!stays_in_file(found, *open.back())) {
      check_limit(held += size, kMostHeldBytes, "or more bytes beside continuous data and epochs");
      found.data = tree.storage.emplace_back(bytes.read(found.offset, size));
    }
    if (found.kind == tag::kBlockStart) {
      if (std::ssize(open) > limit::kDepth)
        throw damaged("its blocks nest more than ", limit::kDepth, " deep");
      open.push_back(&open.back()->children.emplace_back(Block{.kind = found.integer()}));
    } else if (found.kind == tag::kBlockEnd) {
      if (open.size() > 1) open.pop_back();
    } else {
      open.back()->tags.push_back(found);
    }
    if (next < 0) return tree;
    at = next > 0 ? next : at + kHeader + size;
  }
  if (open.size() > 1) throw truncated();
  return tree;
}

}  // namespace qm::io::fif
