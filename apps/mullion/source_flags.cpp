#include "apps/mullion/source_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/source/open.hpp"
#include "io/text/strings.hpp"

namespace mullion::cli {
namespace {

namespace fs = std::filesystem;

/// The file, and the other parts if it is a shapefile.
std::vector<fs::path> files_behind(const fs::path& path) {
  std::vector<fs::path> files = {path};
  if (detail::lower_case(path.extension().string()) != ".shp") return files;
  for (const char* extension : {".shx", ".dbf", ".prj", ".cpg", ".SHX", ".DBF", ".PRJ", ".CPG"}) {
    files.push_back(fs::path(path).replace_extension(extension));
  }
  return files;
}

std::vector<std::string> inputs_of(const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.all("lef");
  for (const char* flag : {"layer-map", "windows", "polygon", "points", "tile-list"})
    inputs.push_back(arguments.text(flag));
  for (const std::string& source : arguments.sources()) inputs.push_back(detail::SourceArgument(source).path);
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

}  // namespace

std::vector<FlagGroup> with_source_flags(std::vector<FlagGroup> groups) {
  groups.push_back({"Any source",
                    {{"layer", "NAME", "only this layer; may be repeated", true},
                     {"where", "EXPR", "only what passes this SQL condition"},
                     {"encoding", "NAME", "the encoding of a map's text, such as CP1251"}}});
  groups.push_back({"Layouts",
                    {{"top", "CELL", "the top cell"},
                     {"depth", "N", "only N levels of cells below the top one"},
                     {"lef", "FILE", "a library for a DEF file; may be repeated", true},
                     {"layer-map", "FILE", "layer names, from a table or a KLayout .lyp file"},
                     {"net", "PATTERN", "only this net, by name or with * and ?"}}});
  return groups;
}

detail::OpenOptions open_options(const Arguments& arguments) {
  detail::OpenOptions options;
  options.layers = arguments.all("layer");
  options.encoding = arguments.text("encoding");
  options.lef_files = arguments.all("lef");
  options.layer_map = arguments.text("layer-map");
  return options;
}

QueryOptions query_options(const Arguments& arguments) {
  QueryOptions options;
  options.layers = arguments.all("layer");
  options.where = arguments.text("where");
  options.segments = arguments.has("segments");
  options.top = arguments.text("top");
  options.depth = arguments.number("depth", 0, UINT32_MAX);
  options.net = arguments.text("net");
  if (arguments.has("fields")) {
    const std::string list = arguments.text("fields");
    std::vector<std::string>& fields = options.fields.emplace();
    for (const std::string_view name : detail::split(list, ',')) {
      if (!detail::trimmed(name).empty()) fields.emplace_back(detail::trimmed(name));
    }
  }
  return options;
}

std::string output_path(const Arguments& arguments) {
  std::string output = arguments.text("output");
  const std::vector<std::string> inputs = inputs_of(arguments);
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

}  // namespace mullion::cli
