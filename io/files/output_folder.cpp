#include "io/files/output_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstdio>
#include <vector>

#include "io/files/input_file.hpp"
#include "io/files/output_file.hpp"
#include "io/files/output_moves.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

/// What file managers leave in any folder that they show.
bool is_litter(const fs::path& name) {
  return name == ".DS_Store" || name == "Thumbs.db" || name == "desktop.ini";
}

}  // namespace

OutputFolder::OutputFolder(const std::string& path, const std::optional<Signs>& signs) : name_(path) {
  std::error_code error;
  target_ = fs::weakly_canonical(fs::absolute(path), error);  // A symbolic link stays a link.
  check(error);
  if (!target_.has_filename()) target_ = target_.parent_path();
  if (fs::exists(target_) && !fs::is_directory(target_)) {
    throw UsageError(fmt::format("-o {}: this is a file, and the output is a folder", path));
  }
  if (signs && fs::exists(target_)) {
    const fs::path index = target_ / signs->index;
    const bool is_marked =
        fs::is_regular_file(index) && as_text(map_file(index)).find(signs->mark) != std::string::npos;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(target_)) {
      if (entry.is_directory() && !entry.is_symlink()) continue;
      const fs::path name = entry.path().lexically_relative(target_);
      if ((is_marked && (name == signs->index || signs->is_own(name))) || is_litter(name.filename()))
        continue;
      throw UsageError(fmt::format("-o {}: the folder holds {}, which would be lost; name a new or empty one",
                                   path, name.string()));
    }
  }
  fs::create_directories(target_.parent_path(), error);
  check(error);
  staging_ = temporary_path(target_);
  fs::create_directory(staging_, error);
  check(error);
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

void OutputFolder::write(const fs::path& name, std::string_view bytes) const {
  const fs::path path = staging_ / name;
  const auto create = [&] { return open(path.c_str(), O_CREAT | O_APPEND | O_WRONLY | O_CLOEXEC, 0666); };
  Descriptor file(create());
  if (!file && errno == ENOENT) {
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    check(error);
    file = Descriptor(create());
  }
  if (!file || !write_all(file, bytes)) check(last_error());
}

void OutputFolder::replace() {
  flush();
  std::error_code error;
  if (fs::exists(target_)) {
    fs::permissions(staging_, fs::status(target_).permissions(), error);
#ifdef RENAME_EXCHANGE
    if (renameat2(AT_FDCWD, staging_.c_str(), AT_FDCWD, target_.c_str(), RENAME_EXCHANGE) == 0) return;
#endif
    // Not every file system can swap two names.
    const fs::path old = temporary_path(target_);
    check(move_together({{target_, old}, {staging_, target_}}));
    staging_ = old;
  } else {
    fs::rename(staging_, target_, error);
    check(error);
  }
}

void OutputFolder::merge(const std::vector<fs::path>& obsolete) {
  flush();
  std::vector<Move> moves;
  for (fs::recursive_directory_iterator entry(staging_), end; entry != end; ++entry) {
    const fs::path place = target_ / entry->path().lexically_relative(staging_);
    if (entry->is_directory() && fs::is_directory(place)) continue;
    entry.disable_recursion_pending();  // A new folder moves whole.
    moves.push_back({*entry, place});
  }
  for (const fs::path& name : obsolete) moves.push_back({{}, target_ / name});
  check(move_together(std::move(moves)));
  for (const fs::path& name : obsolete) {
    fs::path above = name.parent_path();
    while (!above.empty() && rmdir((target_ / above).c_str()) == 0) above = above.parent_path();
  }
}

// Without this a power cut could leave the new names on empty content. One call costs far less than one for
// each file.
void OutputFolder::flush() const {
  const Descriptor folder(open(staging_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!folder || (syncfs(folder.get()) != 0 && errno != ENOSYS)) check(last_error());
}

void OutputFolder::check(const std::error_code& error) const {
  if (error) throw Error(fmt::format("{}: can't write: {}", name_, error.message()));
}

}  // namespace mullion::detail
