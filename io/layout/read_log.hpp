// What a layout reader tells the user: progress, and each kind of warning once, with its count.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "io/source/reporter.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail::layout {

class ReadLog {
 public:
  ReadLog(const std::string& path, Reporter& reporter)
      : path_(path), task_("reading " + path), reporter_(reporter) {}

  void warn(const std::string& what) {
    constexpr std::size_t most_kinds = 40;
    ++(warnings_.size() < most_kinds || warnings_.contains(what) ? warnings_[what] : others_);
  }

  /// Cheap enough for every record.
  void progress(std::uint64_t done, std::uint64_t total) {
    if (done < next_report_) return;
    next_report_ = done + (1 << 20);
    reporter_.progress(task_, done, total);
  }

  /// Passes the warnings on. A file that fails needs none.
  void finish() const {
    for (const auto& [what, count] : warnings_) {
      reporter_.warn(path_ + ": " + what + (count > 1 ? " (" + with_commas(count) + " times)" : ""));
    }
    if (others_ > 0) reporter_.warn(path_ + ": and " + counted(others_, "other warning"));
  }

 private:
  std::string path_;
  std::string task_;
  Reporter& reporter_;
  std::map<std::string, std::uint64_t> warnings_;
  std::uint64_t others_ = 0;
  std::uint64_t next_report_ = 0;
};

}  // namespace mullion::detail::layout
