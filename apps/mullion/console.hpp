// Messages on standard error, and on a terminal the progress of work that takes a while.
#pragma once

#include <chrono>
#include <mutex>
#include <string>

#include "io/source/reporter.hpp"

namespace mullion::cli {

class Console : public detail::Reporter {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() override { end_progress(); }

  void warn(std::string_view message) override { say("warning: ", message); }
  void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override;

  void say(std::string_view label, std::string_view message);

  /// Clears the line for good, as before results go to the same terminal.
  void end_progress();

  /// The same, if results that go to this path, or without one to standard output, would show there.
  void end_progress_before(const std::string& path);

 private:
  using Clock = std::chrono::steady_clock;

  void clear_line();

  std::mutex mutex_;
  bool shows_progress_;
  bool is_line_used_ = false;
  Clock::time_point next_update_;
};

/// Writes to standard output, and throws if that fails.
void print(std::string_view text);

}  // namespace mullion::cli
