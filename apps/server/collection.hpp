// One layer of a map as pages of items, each with an id that no other has.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "apps/server/catalogue.hpp"

namespace mullion::server {

struct Page {
  std::string features;  ///< GeoJSON, with commas between.
  std::uint64_t returned = 0;
  std::uint64_t matched = 0;
};

/// Any thread may call it.
class Collection {
 public:
  Collection(const Catalogue& catalogue, const detail::LayerInfo& layer);

  [[nodiscard]] const std::string& name() const { return layer_.name; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }

  /// Whether the ids have been looked through, which the first page or item takes time for.
  [[nodiscard]] bool is_ready() const { return is_ready_; }

  /// Without a window, of all features. A page ends early once it is very long.
  [[nodiscard]] Page page(const std::optional<detail::Window>& window, std::uint64_t offset,
                          std::uint64_t limit) const;

  /// Empty if there is none.
  [[nodiscard]] std::string item(const std::string& id) const;

 private:
  struct Survey {
    /// The hash of each id with its feature's position, sorted. None if ids are positions, as they are where
    /// the source's repeat.
    std::vector<std::pair<std::size_t, std::uint64_t>> ids;
    std::vector<std::uint64_t> placeless;  ///< The features without a geometry.
  };

  [[nodiscard]] const Survey& survey() const;
  [[nodiscard]] std::string id_at(std::uint64_t position) const;
  void add(Page& page, detail::Hit hit) const;
  void add_at(Page& page, std::uint64_t position) const;

  const Catalogue& catalogue_;
  const detail::LayerInfo& layer_;
  Box bounds_;
  std::unique_ptr<detail::Selection> selection_;
  std::unique_ptr<detail::TextFormat> format_;
  mutable std::once_flag surveyed_;
  mutable std::atomic<bool> is_ready_ = false;
  mutable Survey survey_;
};

}  // namespace mullion::server
