#include "io/flags/source_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/source/open.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

/// The file, and the other parts if it is a shapefile.
std::vector<fs::path> files_behind(const fs::path& path) {
  std::vector<fs::path> files = {path};
  if (lower_case(path.extension().string()) != ".shp") return files;
  for (const char* extension : {".shx", ".dbf", ".prj", ".cpg", ".SHX", ".DBF", ".PRJ", ".CPG"}) {
    files.push_back(fs::path(path).replace_extension(extension));
  }
  return files;
}

std::vector<std::string> inputs_of(const FlagValues& flags) {
  std::vector<std::string> inputs = flags.all("lef");
  for (const char* flag : {"layer-map", "windows", "polygon", "points", "tile-list"})
    inputs.push_back(flags.text(flag));
  for (const std::string& source : flags.sources()) inputs.push_back(SourceArgument(source).path);
  if (std::count(inputs.begin(), inputs.end(), "-") > 1)
    throw UsageError("only one file can be standard input");
  return inputs;
}

bool holds(const fs::path& folder, const fs::path& file) {
  std::error_code ignored;
  if (!fs::is_directory(folder, ignored)) return false;
  for (fs::path above = fs::canonical(file, ignored); above.has_relative_path();) {
    above = above.parent_path();
    if (fs::equivalent(above, folder, ignored)) return true;
  }
  return false;
}

Match match_of(const FlagValues& flags) {
  const std::string name = flags.text("match");
  if (name == "overlaps") return Match::overlaps;
  if (name == "inside") return Match::inside;
  if (name == "touches" || !flags.has("match")) return Match::touches;
  throw UsageError("--match " + name + ": expected touches, overlaps or inside");
}

}  // namespace

OpenOptions open_options(const FlagValues& flags) {
  OpenOptions options;
  options.layers = flags.all("layer");
  options.encoding = flags.text("encoding");
  options.lef_files = flags.all("lef");
  options.layer_map = flags.text("layer-map");
  return options;
}

QueryOptions query_options(const FlagValues& flags) {
  QueryOptions options;
  options.layers = flags.all("layer");
  options.where = flags.text("where");
  options.segments = flags.has("segments");
  options.match = match_of(flags);
  options.clip = flags.has("clip");
  options.labels = flags.has("labels");
  options.top = flags.text("top");
  options.depth = flags.number("depth", 0, UINT32_MAX);
  options.net = flags.text("net");
  if (flags.has("fields")) {
    const std::string list = flags.text("fields");
    std::vector<std::string>& fields = options.fields.emplace();
    for (const std::string_view name : split(list, ',')) {
      if (!trimmed(name).empty()) fields.emplace_back(trimmed(name));
    }
  }
  return options;
}

std::string output_path(const FlagValues& flags) {
  std::string output = flags.text("output");
  const std::vector<std::string> inputs = inputs_of(flags);
  for (const std::string& input : inputs) {
    if (holds(output, input))
      throw UsageError(fmt::format("-o {}: that would remove the input {}", output, input));
  }
  for (const fs::path& written : files_behind(output)) {
    std::error_code ignored;
    if (!fs::is_regular_file(written, ignored)) continue;
    for (const std::string& input : inputs) {
      for (const fs::path& read : files_behind(input)) {
        if (fs::equivalent(written, read, ignored)) {
          throw UsageError(fmt::format("-o {}: that would overwrite the input {}", output, read.string()));
        }
      }
    }
  }
  return output == "-" ? "" : output;
}

Nearness nearness_of(const FlagValues& flags) {
  Nearness nearness{flags.number("neighbours", 1).value_or(1)};
  if (!flags.has("max-distance")) return nearness;
  const std::string text = flags.text("max-distance");
  nearness.max_distance = parse_real(text).value_or(-1);
  if (nearness.max_distance < 0)
    throw UsageError(fmt::format("--max-distance {}: expected a number from 0", text));
  return nearness;
}

}  // namespace mullion::detail
