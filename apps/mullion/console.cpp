#include "apps/mullion/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>

#include "io/files/output_file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::cli {
namespace {

using namespace std::chrono_literals;

/// Messages quote files, whose control characters a terminal would obey.
std::string printable(std::string_view message) {
  std::string text = detail::valid_utf8(message);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\n'; }, ' ');
  return text;
}

}  // namespace

Console::Console() : shows_progress_(isatty(STDERR_FILENO) != 0), next_update_(Clock::now() + 400ms) {}

void Console::progress(std::string_view task, std::uint64_t done, std::uint64_t total) {
  const std::lock_guard lock(mutex_);
  if (!shows_progress_ || Clock::now() < next_update_) return;
  next_update_ = Clock::now() + 100ms;
  const std::string amount =
      total == 0 ? detail::with_commas(done)
                 : fmt::format("{:.0f}%", 100 * static_cast<double>(done) / static_cast<double>(total));
  // A line that wraps couldn't be cleared.
  std::fputs(fmt::format("\r\x1b[K{:.64}: {}", printable(task), amount).c_str(), stderr);
  is_line_used_ = true;
}

void Console::say(std::string_view label, std::string_view message) {
  const std::lock_guard lock(mutex_);
  clear_line();
  std::fputs(fmt::format("mullion: {}{}\n", label, printable(message)).c_str(), stderr);
}

void Console::end_progress() {
  const std::lock_guard lock(mutex_);
  clear_line();
  shows_progress_ = false;
}

void Console::end_progress_before(const std::string& path) {
  if (path.empty() && isatty(STDOUT_FILENO) != 0) end_progress();
}

void Console::clear_line() {
  if (std::exchange(is_line_used_, false)) std::fputs("\r\x1b[K", stderr);
}

void print(std::string_view text) {
  detail::OutputFile out("-");
  out.write(text);
  out.commit();
}

}  // namespace mullion::cli
