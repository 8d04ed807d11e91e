#include "engine/lists/list_writer.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// The range of y0 and of y1 over some entries.
struct Envelope {
  float low0 = unbounded;
  float low1 = unbounded;
  float high0 = -unbounded;
  float high1 = -unbounded;

  void include(const Envelope& other) {
    low0 = std::min(low0, other.low0);
    low1 = std::min(low1, other.low1);
    high0 = std::max(high0, other.high0);
    high1 = std::max(high1, other.high1);
  }
};

Envelope write_block(Columns* block, ListFormat format, std::span<const Entry> entries) {
  Envelope envelope;
  for (std::size_t lane = 0; lane < entries.size(); ++lane) {
    const Entry& entry = entries[lane];
    block[0].first[lane] = entry.y0;
    block[0].second[lane] = entry.y1;
    if (has_x(format)) {
      block[1].first[lane] = entry.x0;
      block[1].second[lane] = entry.x1;
    }
    envelope.include({entry.y0, entry.y1, entry.y0, entry.y1});
  }
  // An entry without an error bound may be anywhere.
  if (has_trapezoids(format) && std::isinf(envelope.high0)) envelope.low0 = envelope.low1 = -unbounded;
  return envelope;
}

void write_lane(Columns* node, ListFormat format, std::size_t lane, const Envelope& child) {
  if (has_trapezoids(format)) {
    node[0].first[lane] = child.low0;
    node[0].second[lane] = child.low1;
    node[1].first[lane] = child.high0;
    node[1].second[lane] = child.high1;
  } else {
    node[0].first[lane] = std::min(child.low0, child.low1);
    node[0].second[lane] = std::max(child.high0, child.high1);
  }
}

/// Writes the entries as subtrees of one height, and their envelopes to `parent`, if there is one.
Envelope write_subtrees(Columns* parent, Columns* nodes, Columns* blocks, ListFormat format, unsigned height,
                        std::span<const Entry> entries) {
  const std::size_t blocks_each = std::size_t{1} << (lane_bits * height);
  Envelope all;
  for (std::size_t lane = 0; !entries.empty(); ++lane) {
    Columns* const root = nodes + lane * nodes_in_subtree(height) * columns_per_node(format);
    Columns* const first_block = blocks + lane * blocks_each * columns_per_block(format);
    const auto own = entries.first(std::min(blocks_each * lanes, entries.size()));
    const Envelope envelope = height == 0 ? write_block(first_block, format, own)
                                          : write_subtrees(root, root + columns_per_node(format), first_block,
                                                           format, height - 1, own);
    if (parent != nullptr) write_lane(parent, format, lane, envelope);
    all.include(envelope);
    entries = entries.subspan(own.size());
  }
  return all;
}

template <class T>
std::uint32_t reserve_lines(BlobPlan& plan, Slice<T> wanted) {
  const std::uint64_t line = plan.add<T>(wanted.count).offset / blob_alignment;
  if (line > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("too much geometry for one index: its trees would exceed 256 GiB");
  }
  return static_cast<std::uint32_t>(line);
}

}  // namespace

std::vector<List> plan_lists(BlobPlan& plan, ListFormat format, std::span<const std::size_t> sizes) {
  std::vector<List> lists;
  for (const std::size_t size : sizes) {
    List& list = lists.emplace_back(List{static_cast<std::uint32_t>(size)});
    if (size != 0) list.nodes_line = reserve_lines(plan, list.nodes(format));
  }
  for (List& list : lists) {
    if (list.size == 0) continue;
    list.ids_line = reserve_lines(plan, list.ids());
    reserve_lines(plan, list.blocks(format));
  }
  return lists;
}

void write_list(const BlobBuffer& buffer, List list, ListFormat format, std::span<const Entry> entries) {
  assert(entries.size() == list.size);
  if (entries.empty()) return;
  std::transform(entries.begin(), entries.end(), buffer[list.ids()].begin(),
                 [](const Entry& entry) { return entry.id; });
  write_subtrees(nullptr, buffer[list.nodes(format)].data(), buffer[list.blocks(format)].data(), format,
                 list.height(), entries);
}

}  // namespace mullion::detail
