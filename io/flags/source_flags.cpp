#include "io/flags/source_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/library/open.hpp"
#include "io/maps/map_file.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

/// The file, and the other parts if it is a shapefile, also beside the file that a link leads to.
std::vector<fs::path> files_behind(const fs::path& path) {
  std::vector<fs::path> files = {path};
  if (lower_case(path.extension().string()) != ".shp") return files;
  std::error_code ignored;
  for (const fs::path& shp : {path, fs::canonical(path, ignored)}) {
    for (const char* extension : {".shp", ".shx", ".dbf", ".prj", ".cpg", ".SHX", ".DBF", ".PRJ", ".CPG"}) {
      if (!shp.empty()) files.push_back(fs::path(shp).replace_extension(extension));
    }
  }
  return files;
}

/// What reading the input reads of this file, if anything.
std::optional<fs::path> read_through(const std::string& input, const fs::path& file) {
  std::error_code ignored;
  for (const fs::path& read : files_behind(input == "-" ? "/dev/stdin" : input)) {
    if (fs::equivalent(file, read, ignored)) return read;
  }
  const fs::path prj = fs::path(input).replace_extension(".prj");
  const bool is_crs_of_table = fs::equivalent(file, prj, ignored) && fs::is_regular_file(input, ignored) &&
                               inspect_file(input).format == Format::text;
  return is_crs_of_table ? std::optional(prj) : std::nullopt;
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

bool holds(const fs::path& output, const fs::path& file) {
  std::error_code ignored;
  const fs::path folder = fs::weakly_canonical(output, ignored);  // As OutputFolder reads "new/../tiles".
  if (output.empty() || !fs::is_directory(folder, ignored)) return false;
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
  if (flags.has("net") && options.net.empty()) throw UsageError("--net: the pattern is empty; * is any net");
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
  const bool is_standard = output.empty() || output == "-";
  for (const fs::path& written : files_behind(is_standard ? "/dev/stdout" : output)) {
    std::error_code ignored;
    if (!fs::is_regular_file(written, ignored)) continue;
    for (const std::string& input : inputs) {
      if (const std::optional<fs::path> read = read_through(input, written)) {
        throw UsageError(fmt::format("{}: that would overwrite the input {}",
                                     is_standard ? "standard output" : "-o " + output, read->string()));
      }
    }
  }
  return is_standard ? "" : output;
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
