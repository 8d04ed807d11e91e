#include "io/files/staging_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "io/files/descriptor.hpp"
#include "io/files/output_file.hpp"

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

void StagingFolder::commit() {
  const std::vector<fs::path> files(fs::directory_iterator(folder_), {});
  for (const fs::path& path : files) {
    const Descriptor written(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!written || (fsync(written.get()) != 0 && errno != EINVAL)) check({errno, std::generic_category()});
  }
  std::error_code error;
  for (const std::string& extension : superseded_) {
    if (fs::exists(fs::path(file()).replace_extension(extension))) continue;
    fs::remove(fs::path(target_).replace_extension(extension), error);
    check(error);
  }
  for (const fs::path& path : files) {
    const fs::path place = target_.parent_path() / path.filename();
    if (fs::is_regular_file(place, error)) fs::permissions(path, fs::status(place).permissions(), error);
    fs::rename(path, place, error);
    check(error);
  }
}

void StagingFolder::check(const std::error_code& error) const {
  if (error) throw Error(fmt::format("{}: can't write: {}", name_, error.message()));
}

}  // namespace mullion::detail
