// Text that is made in parallel and written in order, in memory that doesn't grow with the output.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace mullion::detail {

/// The text of one task.
class TaskText {
 public:
  explicit TaskText(std::function<void(std::string&)> hand_over) : hand_over_(std::move(hand_over)) {}

  std::string& text() { return text_; }

  /// Call this between records. Once the text is long it waits for the task's turn and writes it.
  void drain_if_long() {
    if (text_.size() >= long_size) hand_over_(text_);
  }

 private:
  static constexpr std::size_t long_size = std::size_t{2} << 20;

  std::function<void(std::string&)> hand_over_;
  std::string text_;
};

/// Runs `produce` for tasks 0 to `count` - 1 on all threads. `write` gets their text in that order, one call
/// at a time, with the task that it came from. The first exception stops all and is rethrown.
void write_in_order(std::size_t count, const std::function<void(std::size_t task, TaskText&)>& produce,
                    const std::function<void(std::size_t task, std::string_view)>& write);

}  // namespace mullion::detail
