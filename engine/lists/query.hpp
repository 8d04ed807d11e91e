// One window's work on the lists.
//
// The trees only say which lists to search. The searches then advance side by side, a level at a time, so
// that their cache misses overlap. What the floats can't decide goes to the judge.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "engine/lists/list.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// What an entry must pass.
enum class ListFilter : std::uint8_t {
  heights,    ///< Its y-range meets the window's. Its x is known to.
  boxes,      ///< Its box meets the window.
  segments,   ///< Its segment meets the window.
  anchored,   ///< The same, and its left end is known to lie within the window's x-range.
  crossings,  ///< Its y on the window's left edge lies in the window.
  pieces,     ///< The same, and it reaches that edge from the left.
};

/// The sides of the window that an entry may lie beyond. With none, one within the y-range is a hit.
enum class Beyond : std::uint8_t { none, left, right, either };

/// The search of one list.
struct Search {
  FloatBox window;
  ListFormat format;
  ListFilter filter;
  Beyond beyond;
  float left_weight;  ///< In a strip, y on the window's left edge is the weighted sum of y0 and y1.
  float right_weight;

  static Search of_heights(ListFormat format, const FloatBox& window) {
    return {window, format, ListFilter::heights, Beyond::none, 0, 0};
  }
  static Search of_boxes(ListFilter filter, const FloatBox& window, Beyond beyond) {
    return {window, ListFormat::boxes, filter, beyond, 0, 0};
  }
};

/// An entry that the floats left open.
struct Doubt {
  std::uint32_t id;
  std::uint32_t tag;
};

class Judge {
 public:
  /// Writes the ids of the true hits to `hits` and returns their number.
  virtual std::size_t settle(std::span<const Doubt> doubts, std::uint32_t* hits) const = 0;

 protected:
  ~Judge() = default;
};

class Receiver {
 public:
  /// Takes some hits. Returning false ends the query. Ids that lie in the blob itself are whole blocks.
  virtual bool take(std::span<const std::uint32_t> ids) = 0;

 protected:
  ~Receiver() = default;
};

template <class Take>
class ReceiverOf final : public Receiver {
 public:
  explicit ReceiverOf(Take take) : take_(std::move(take)) {}
  bool take(std::span<const std::uint32_t> ids) override { return take_(ids); }

 private:
  Take take_;
};

class Appender final : public Receiver {
 public:
  explicit Appender(std::vector<std::uint32_t>& ids) : ids_(ids) {}

  bool take(std::span<const std::uint32_t> ids) override {
    ids_.insert(ids_.end(), ids.begin(), ids.end());
    return true;
  }

 private:
  std::vector<std::uint32_t>& ids_;
};

struct Tally {
  std::size_t hits = 0;    ///< Only kept when there is no receiver.
  std::size_t visits = 0;  ///< Tree nodes, list nodes, blocks and exact tests: the work, apart from copying.
  bool stopped = false;
};

/// A search with its list looked up.
struct OpenSearch : OpenList, Search {
  std::uint16_t tag;
  bool reads_low_x;  ///< Whether the filter does. A column that it doesn't read isn't prefetched.
  bool reads_high_x;
};

/// What the kernels get of a query.
struct Job {
  std::span<const OpenSearch> searches;  ///< At most `Query::capacity`.
  const Judge* judge;
  Receiver* receiver;
  Tally* tally;
};

/// Even a window with few lists keeps the memory busy if it shares it with this many.
inline constexpr std::size_t max_jobs = 8;

/// Does the jobs side by side. Either all have a receiver or none has. Each gets its hits in the order that
/// it would get them alone.
void descend(std::span<const Job> jobs);

class Query {
 public:
  static constexpr std::size_t capacity = 96;

  /// Without a receiver the hits are counted.
  Query(BlobView blob, const Judge& judge, Receiver* receiver)
      : blob_(blob), judge_(judge), receiver_(receiver) {}

  [[nodiscard]] BlobView blob() const { return blob_; }

  /// Marks the doubts of the searches that follow.
  void set_tag(std::uint16_t tag) { tag_ = tag; }

  void count_visits(std::size_t nodes) { tally_.visits += nodes; }

  [[gnu::always_inline]] void add(List list, const Search& search) {
    if (list.size == 0) return;
    if (pending_ == capacity) run();
    const OpenList open = list.open(blob_, search.format);
    for (const Columns* const root : {open.nodes, open.last_root()}) {
      prefetch(root[0]);
      if (has_trapezoids(search.format)) prefetch(root[1]);
    }
    const bool reads_x = has_x(search.format) && search.filter != ListFilter::heights;
    searches_[pending_++] = {open, search, tag_, reads_x && search.filter != ListFilter::anchored, reads_x};
  }

  /// For a tree that finds hits without a list.
  void add_hits(std::span<const std::uint32_t> ids) {
    if (receiver_ == nullptr) {
      tally_.hits += ids.size();
    } else {
      tally_.stopped = tally_.stopped || !receiver_->take(ids);
    }
  }

  /// Hands over the searches that are pending, for `descend` to complete.
  Job take_job() { return {{searches_.data(), std::exchange(pending_, 0)}, &judge_, receiver_, &tally_}; }

  /// Completes the searches that are pending.
  void run() {
    const Job job = take_job();
    descend({&job, 1});
  }

  [[nodiscard]] const Tally& tally() const { return tally_; }

 private:
  BlobView blob_;
  const Judge& judge_;
  Receiver* receiver_;
  Tally tally_;
  std::uint16_t tag_ = 0;
  std::size_t pending_ = 0;
  std::array<OpenSearch, capacity> searches_;  // Uninitialised: clearing takes longer than a small query.
};

}  // namespace mullion::detail
