// OutputFile's promise for a whole folder, such as one of tiles.
//
//   OutputFolder out(path, is_tile_file);
//   out.write("3/4/5.pbf", bytes);
//   out.replace();  // Until now, and for good after an exception or a kill, `path` is as it was.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace mullion::detail {

class OutputFolder {
 public:
  /// Says of a path below the folder whether a run of the same kind could have written it.
  using IsOwn = std::function<bool(const std::filesystem::path&)>;

  /// Throws UsageError if the folder exists and holds a file that isn't `is_own`, which replacing it would
  /// destroy. Without `is_own`, only `merge` may be called.
  OutputFolder(const std::string& path, const IsOwn& is_own);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  /// Appends to the file. Any thread may call it. Subfolders are made as needed.
  void write(const std::filesystem::path& name, std::string_view bytes) const;

  /// Puts the new folder in place of the old one, in one step.
  void replace();

  /// Moves the new files into the old folder, each in one step, and leaves the others there.
  void merge();

 private:
  void flush() const;
  void check(const std::error_code& error) const;

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path staging_;
};

}  // namespace mullion::detail
