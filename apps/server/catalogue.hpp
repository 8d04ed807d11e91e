// The source as every route sees it: its layers, its place on earth, and the parts of it that requests
// choose.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "apps/server/message.hpp"
#include "apps/server/recent.hpp"
#include "apps/server/server.hpp"
#include "io/maps/shape_converter.hpp"
#include "io/maps/wgs84.hpp"
#include "io/output/text_format.hpp"
#include "io/windows/window_converter.hpp"

namespace mullion::server {

/// Any thread may call it.
class Catalogue {
 public:
  Catalogue(std::unique_ptr<detail::Source> source, const Settings& settings, detail::Reporter& reporter);

  [[nodiscard]] const detail::Source& source() const { return *source_; }
  [[nodiscard]] const detail::SourceInfo& info() const { return info_; }

  /// What the command's flags leave to be applied.
  [[nodiscard]] const QueryOptions& options() const { return options_; }

  /// Those, narrowed by the parameters `layer`, `where` and `net`.
  [[nodiscard]] QueryOptions options_for(const Target& target) const;

  [[nodiscard]] std::shared_ptr<const detail::Selection> select(const QueryOptions& options) const;

  /// Whether it is a map whose coordinates can be had in longitude and latitude.
  [[nodiscard]] bool is_on_earth() const { return is_on_earth_; }

  /// Bounds in longitude and latitude on a box of the source's.
  [[nodiscard]] Box in_degrees(const Box& box) const;

  /// The parameter `bbox` as a window on the source.
  [[nodiscard]] detail::Window window_for(const Target& target, bool is_in_degrees) const;

  /// Whether the window is likely to hold few hits.
  [[nodiscard]] bool is_small(const detail::Window& window) const;

  /// Appends a hit, perhaps in longitude and latitude.
  void append(std::string& out, const detail::TextFormat& format, detail::Hit hit, bool in_degrees) const;

 private:
  std::unique_ptr<detail::Source> source_;
  QueryOptions options_;
  detail::SourceInfo info_;
  std::shared_ptr<const detail::Selection> whole_;
  std::uint64_t total_ = 0;
  bool is_geographic_ = false;
  bool is_on_earth_ = false;
  std::unique_ptr<detail::ShapeConverter> to_degrees_;
  std::unique_ptr<const detail::WindowConverter> from_degrees_;
  mutable Recent<detail::Selection> selections_{64};
};

/// The same for options that pick the same.
std::string key_of(const QueryOptions& options);

}  // namespace mullion::server
