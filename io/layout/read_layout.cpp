#include "io/layout/read_layout.hpp"

#include <fmt/core.h>

#include "io/layout/gds/reader.hpp"
#include "io/layout/inflation.hpp"
#include "io/layout/lefdef/def_reader.hpp"
#include "io/layout/lefdef/lef_reader.hpp"
#include "io/layout/oasis/reader.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail::layout {
namespace {

/// Runs a reader, and puts the file's name before what it has to say.
template <class Read>
void read_logged(const std::string& path, Reporter& reporter, const Read& read) {
  ReadLog log(path, reporter);
  try {
    read(log);
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
  log.finish();
}

/// A library without layers, vias and macros, or with them far down, looks like any text at a glance.
bool is_lef(std::string_view text) {
  const Format format = detect_format(text);
  if (format != Format::text) return format == Format::lef;
  for (Tokens in(text); !in.at_end(); in.word()) {
    if (in.next_is({"VERSION", "LIBRARY", "MACRO", "UNITS", "END"})) return true;
  }
  return false;
}

Library read_library(std::span<const std::string> paths, Reporter& reporter) {
  Library library;
  for (const std::string& path : paths) {
    const Blob text = without_wide_encoding(read_companion_file(path), path);
    if (!is_lef(as_text(text))) throw InputError(path + ": not a LEF file");
    read_logged(path, reporter, [&](ReadLog& log) { read_lef(as_text(text), library, log); });
  }
  return library;
}

void warn_of_missing_cells(const Layout& layout, ReadLog& log) {
  std::vector<std::string> names;
  for (const Cell& cell : layout.cells()) {
    if (cell.defined == 0) names.emplace_back(layout.text(cell.name));
  }
  if (!names.empty())
    log.warn(fmt::format("these cells are placed but not defined, and count as empty: {}", listed(names)));
}

}  // namespace

Layout read_layout(const std::string& path, const Blob& content, std::size_t stored_size, Format format,
                   std::span<const std::string> lef_files, Reporter& reporter) {
  const bool is_def = format == Format::def;
  if (!is_def && !lef_files.empty()) throw UsageError("--lef goes with a DEF, and " + path + " is none");
  check_inflation(path, content, stored_size);
  Library library = read_library(lef_files, reporter);
  const Blob bytes = is_def ? without_wide_encoding(content, path) : content;
  std::optional<Layout> layout;
  read_logged(path, reporter, [&](ReadLog& log) {
    if (format == Format::gds) layout = read_gds(as_text(bytes), log);
    if (format == Format::oasis) layout = read_oasis(as_text(bytes), stored_size, log);
    if (is_def) layout = read_def(as_text(bytes), std::move(library), log);
    warn_of_missing_cells(layout.value(), log);
  });
  return std::move(*layout);
}

}  // namespace mullion::detail::layout
