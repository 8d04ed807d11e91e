// Files for tests: scratch folders, the samples in the repository, and the real data outside it.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace mullion::files {

/// A new folder, removed with all that is in it.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  [[nodiscard]] std::string path(std::string_view name = "") const { return root_ / name; }

  /// Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path root_;
};

std::string read(const std::string& path);

/// A path below the root of the repository.
std::string in_repository(std::string_view path);

/// A path below MULLION_DATA_DIR.
std::string in_data(std::string_view path);

}  // namespace mullion::files

#define SKIP_WITHOUT_DATA()                                       \
  if (!std::filesystem::exists(mullion::files::in_data("roads"))) \
  GTEST_SKIP() << "no real data in " << mullion::files::in_data("")
