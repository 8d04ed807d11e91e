// Opens whatever a user names as SOURCE: map files, one layout, or saved indexes, told apart by their
// content.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "engine/storage/blob.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {

struct Shard;

/// One argument of SOURCE: a path, or NAME=FILE where no file has that whole path.
struct SourceArgument {
  explicit SourceArgument(const std::string& argument);

  std::string name;
  std::string path;
};

/// Opening a saved index, and any later query on it, may throw DamagedData, which doesn't name the file.
/// With a shard it holds only that share of a map, to be saved.
std::unique_ptr<Source> open_source(std::span<const std::string> arguments, const OpenOptions& options,
                                    Reporter& reporter, const Shard* shard = nullptr);

/// Reads all of a saved index. Throws InputError unless it is as it was written and agrees with itself.
void verify_saved(const std::string& path, Reporter& reporter);

/// Replaces the file at `path` in one step.
void save_source(const Source& source, const QueryOptions& options, const std::string& path);

/// Runs `work`, and puts the names of the sources before the message of any DamagedData.
template <class Work>
auto naming_damage(std::span<const std::string> arguments, Work work) {
  try {
    return work();
  } catch (const DamagedData& error) {
    throw InputError(listed(arguments) + ": " + error.what());
  }
}

}  // namespace mullion::detail
