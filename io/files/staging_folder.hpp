// OutputFile's promise for libraries that write by name, and for formats of several files: they write into a
// hidden folder beside the target, and the files move into place once all is well.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mullion::detail {

class StagingFolder {
 public:
  explicit StagingFolder(const std::string& target);
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;
  ~StagingFolder();

  /// Where to write the target.
  [[nodiscard]] std::string file() const { return folder_ / target_.filename(); }

  /// On commit, removes the target's companions with these extensions unless new ones were written.
  void supersede(std::vector<std::string> extensions) { superseded_ = std::move(extensions); }

  /// SQLite would apply those of an earlier database to the new one.
  void supersede_sqlite_logs();

  /// Moves every file of the folder beside the target, all or none.
  void commit();

 private:
  void check(const std::error_code& error) const;

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path folder_;
  std::vector<std::string> superseded_;
};

}  // namespace mullion::detail
