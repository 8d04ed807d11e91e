// OutputFile's promise for a whole folder, such as one of tiles.
//
//   OutputFolder out(path, signs);
//   out.write("3/4/5.pbf", bytes);
//   out.replace();  // Until now, and for good after an exception or a kill, `path` is as it was.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mullion::detail {

class OutputFolder {
 public:
  /// How to tell that an earlier run wrote a folder.
  struct Signs {
    std::string_view index;                        ///< The name of a file that it has,
    std::string_view mark;                         ///< and text within that.
    bool (*is_own)(const std::filesystem::path&);  ///< Whether it could have written this other file.
  };

  /// Throws UsageError if the folder exists and holds a file that replacing it would destroy. Without
  /// `signs`, only `merge` may be called.
  OutputFolder(const std::string& path, const std::optional<Signs>& signs);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  /// Appends to the file. Any thread may call it. Subfolders are made as needed.
  void write(const std::filesystem::path& name, std::string_view bytes) const;

  /// Puts the new folder in place of the old one, in one step.
  void replace();

  /// Moves the new files into the old folder and removes the obsolete ones, all or none. The others stay.
  void merge(const std::vector<std::filesystem::path>& obsolete);

 private:
  void flush() const;
  void check(const std::error_code& error) const;

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path staging_;
};

}  // namespace mullion::detail
