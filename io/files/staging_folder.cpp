#include "io/files/staging_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "io/files/descriptor.hpp"
#include "io/files/output_file.hpp"
#include "io/files/output_moves.hpp"

namespace mullion::detail {

namespace {

namespace fs = std::filesystem;

/// A symbolic link stays a link, unless its file has another extension, by which libraries would go.
fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::canonical(path, error);
  return !error && real.extension() == path.extension() ? real : fs::absolute(path);
}

}  // namespace

StagingFolder::StagingFolder(const std::string& target)
    : name_(target), target_(resolved(target)), folder_(temporary_path(target_)) {
  std::error_code error;
  fs::create_directory(folder_, error);
  check(error);
}

StagingFolder::~StagingFolder() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void StagingFolder::supersede_sqlite_logs() {
  const std::string extension = target_.extension();
  supersede({extension + "-journal", extension + "-wal", extension + "-shm"});
}

void StagingFolder::commit() {
  const std::vector<fs::path> files(fs::directory_iterator(folder_), {});
  for (const fs::path& path : files) {
    const Descriptor written(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!written || (fsync(written.get()) != 0 && errno != EINVAL)) check({errno, std::generic_category()});
  }
  std::vector<Move> moves;
  std::error_code ignored;
  for (const std::string& extension : superseded_) {
    const fs::path old = fs::path(target_).replace_extension(extension);
    if (fs::exists(old, ignored) && !fs::exists(folder_ / old.filename(), ignored))
      moves.push_back({{}, old});
  }
  for (const fs::path& path : files) {
    const fs::path place = target_.parent_path() / path.filename();
    if (fs::is_regular_file(place, ignored)) fs::permissions(path, fs::status(place).permissions(), ignored);
    moves.push_back({path, place});
  }
  check(move_together(std::move(moves)));
}

void StagingFolder::check(const std::error_code& error) const {
  if (error) throw Error(fmt::format("{}: can't write: {}", name_, error.message()));
}

}  // namespace mullion::detail
