#include "io/files/staging_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "io/files/descriptor.hpp"
#include "io/files/output_file.hpp"

namespace mullion::detail {

namespace fs = std::filesystem;

StagingFolder::StagingFolder(const std::string& target)
    : name_(target), target_(fs::absolute(target)), folder_(temporary_path(target_)) {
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
    fs::rename(path, target_.parent_path() / path.filename(), error);
    check(error);
  }
}

void StagingFolder::check(const std::error_code& error) const {
  if (error) throw Error(fmt::format("{}: can't write: {}", name_, error.message()));
}

}  // namespace mullion::detail
