// A layout made from bytes, and its hits as short texts that a test can spell out.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/library/open.hpp"
#include "tests/support/files.hpp"

namespace mullion::detail::layout {

using Texts = std::vector<std::string>;

inline constexpr Box everywhere{{-1e9, -1e9}, {1e9, 1e9}};

/// The properties, then a rectangle's corners as "0,0..4,2", or else the distinct vertices in ascending
/// order.
std::string text_of(const Hit& hit);

/// In the order of the answer.
Texts hits_of(const Selection& selection, const Box& window);

class Opened : Reporter {
 public:
  /// The files are named "layout", "library" and "layers", so only their content tells their format.
  explicit Opened(std::string_view content, std::string_view lef = "", std::string_view layer_map = "");

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] SourceInfo info() const { return source_->info({}); }

  /// Sorted, with only the fields that commas separate.
  [[nodiscard]] Texts hits(std::string_view fields = "", QueryOptions options = {},
                           const Box& window = everywhere) const;

  /// One a line.
  [[nodiscard]] const std::string& warnings() const { return warnings_; }

 private:
  void warn(std::string_view message) override { warnings_.append(message).append("\n"); }

  files::TempDir folder_;
  std::string warnings_;
  std::unique_ptr<Source> source_;
};

/// The message of the InputError for this content, or "accepted".
std::string refusal_of(std::string_view content, std::string_view lef = "", std::string_view layer_map = "");

/// Changes each byte in turn, and asks what still opens for its first hits. Any failure but a refusal is
/// thrown.
std::size_t refusals_under_damage(std::string_view content, std::string_view lef = "");

}  // namespace mullion::detail::layout
