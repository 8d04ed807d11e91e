// Maps and layouts. Keyword arguments arrive as the command's flags, and the command's code reads them.

#include <fmt/format.h>

#include <filesystem>
#include <mutex>

#include "apps/python/calls.hpp"
#include "io/files/output_file.hpp"
#include "io/flags/picture_flags.hpp"
#include "io/flags/source_flags.hpp"
#include "io/flags/tile_flags.hpp"
#include "io/library/open.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/map_file.hpp"
#include "io/maps/map_selection.hpp"
#include "io/maps/map_source.hpp"
#include "io/output/answers.hpp"
#include "io/output/info_text.hpp"
#include "io/text/encoding.hpp"
#include "io/tiles/shards.hpp"
#include "io/windows/hints.hpp"
#include "io/windows/window_converter.hpp"

namespace mullion::python {
namespace {

using namespace detail;
using Flags = FlagValues::Values;

/// Runs work on some files, and passes its warnings on once it has the GIL again.
class Runner : public Reporter {
 public:
  explicit Runner(std::vector<std::string> names) : names_(std::move(names)) {}

  void warn(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    warnings_.push_back(valid_utf8(message));
  }

  void progress(std::string_view /*task*/, std::uint64_t /*done*/, std::uint64_t /*total*/) override {
    check_signals();
  }

  /// For work that releases the GIL by itself.
  void watch(const std::function<void()>& work) {
    naming_damage(names_, work);
    std::vector<std::string> warnings;
    {
      const std::lock_guard lock(mutex_);
      warnings.swap(warnings_);
    }
    for (const std::string& message : warnings) py::module_::import("mullion._errors").attr("warn")(message);
  }

  void run(const std::function<void()>& work) {
    watch([&] { released(work); });
  }

 private:
  std::vector<std::string> names_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
};

std::string named_output(const FlagValues& flags) {
  std::string path = output_path(flags);
  if (path.empty()) throw UsageError("name the file or folder to write");
  return path;
}

struct Opened {
  explicit Opened(const Flags& values) : runner(FlagValues(values).sources()) {
    const FlagValues flags(values);
    runner.run([&] { source = open_source(flags.sources(), open_options(flags), runner); });
  }

  /// From GeoJSON. `crs` replaces what the text says, and is empty for an unknown one.
  Opened(std::string_view text, const std::string& layer, const std::string& format,
         const std::optional<std::string>& crs)
      : runner({layer}) {
    runner.run([&] {
      const Blob content(std::vector(text.begin(), text.end()));
      Map map = read_map({{layer, layer, content, false, Format::json}}, runner);
      map.format = format;
      if (crs) map.crs = crs->empty() ? Crs() : crs_named(*crs, "the CRS");
      source = map_source(std::move(map));
    });
  }

  [[nodiscard]] std::string crs() const {
    const Crs whole = source->crs();
    return whole.code.empty() ? whole.wkt : whole.code;
  }

  /// SOURCE with absolute paths, which name the same files from any folder.
  static std::vector<py::bytes> anchored(const std::vector<std::string>& arguments) {
    std::vector<py::bytes> all;
    for (const std::string& argument : arguments) {
      const auto [name, path] = SourceArgument(argument);
      all.emplace_back((name.empty() ? "" : name + "=") + std::filesystem::absolute(path).string());
    }
    return all;
  }

  py::bytes info(const Flags& values) {
    std::string json;
    runner.run([&] {
      json = info_as_json(source->kind(), source->crs(), source->info(query_options(FlagValues(values))));
    });
    return json;
  }

  void save(const Flags& values) {
    const FlagValues flags(values);
    runner.run([&] { save_source(*source, query_options(flags), named_output(flags)); });
  }

  py::bytes render(const Flags& values) {
    const FlagValues flags(values);
    std::string picture;
    runner.run([&] {
      const std::string path = flags.has("output") ? named_output(flags) : "";
      const PictureOptions options = picture_options(flags, path);
      const Windows window = flags.has("bbox") ? parse_window(flags.text("bbox")) : Windows();
      std::optional<OutputFile> out;
      if (!path.empty()) out.emplace(path);
      picture = draw_window(*source, query_options(flags), window, options, runner);
      if (!out) return;
      out->write(picture);
      out->commit();
    });
    return picture;
  }

  void tiles(const Flags& values) {
    const FlagValues flags(values);
    runner.run([&] {
      const std::string path = named_output(flags);
      if (flags.has("grid"))
        return GridJob(grid_request_of(flags, path)).run(*source, query_options(flags), runner);
      TileJob(tile_request_of(flags, path)).run(*source, query_options(flags), runner);
    });
  }

  Runner runner;
  std::unique_ptr<Source> source;
};

/// The windows or points of one call, checked.
struct Asked {
  Windows windows;
  Polygons polygons;
  std::unique_ptr<const WindowConverter> converter;
};

/// One window is spelled as for the command, to be refused in the same words.
Windows windows_of(const Numbers& table, bool is_batch) {
  if (is_batch) return windows_of_rows(items_of(table), width_of(table));
  const std::string text = fmt::to_string(fmt::join(items_of(table), ","));
  return width_of(table) == 2 ? parse_point(text) : parse_window(text);
}

class Selected {
 public:
  Selected(std::shared_ptr<Opened> opened, const Flags& values) : opened_(std::move(opened)) {
    opened_->runner.run([&] { selection_ = opened_->source->select(query_options(FlagValues(values))); });
  }

  [[nodiscard]] Asked ask(const Numbers& table, const Outlines& outlines, bool is_batch,
                          const std::string& crs) const {
    Asked asked;
    opened_->runner.run([&] {
      Windows& windows = asked.windows = windows_of(table, is_batch);
      asked.polygons = prepare(outlines, windows.boxes);
      if (!is_batch && !outlines.empty()) windows.polygon = asked.polygons.front();
      const Crs own = opened_->source->crs();
      asked.converter = window_converter(crs, {}, own, selection_->extent());
      check_doubts(windows, asked.converter ? asked.converter->takes_degrees() : own.geographic);
      windows.from_file = is_batch;  // Hits then carry their window.
      if (asked.converter || !outlines.empty()) return;
      if (const auto hint = hint_for_swap(windows, selection_->extent(), own.geographic))
        opened_->runner.warn(*hint);
    });
    return asked;
  }

  [[nodiscard]] py::array counts(const Asked& asked) const {
    const Batch batch = batch_of(asked);
    py::array counts;
    opened_->runner.watch([&] {
      counts = array_of_each<std::int64_t>(asked.windows.boxes.size(), [&](std::size_t i) {
        return std::min<std::uint64_t>(batch.window(i).count(*selection_), INT64_MAX);
      });
    });
    return counts;
  }

  [[nodiscard]] py::array pairs(const Asked& asked) const {
    if (!selection_->id_type()) throw UsageError("the shapes of a layout have no ids; use query or count");
    const Batch batch = batch_of(asked);
    py::array pairs;
    opened_->runner.watch([&] {
      pairs = pairs_of_each<std::uint64_t>(asked.windows.boxes.size(), [&](std::size_t i, auto& positions) {
        find_positions(*selection_, batch.window(i), positions);
      });
    });
    return pairs;
  }

  /// As GeoJSON, or else into the file of the flag `output`.
  [[nodiscard]] py::bytes hits(const Asked& asked, const Flags& values) const {
    const FlagValues flags(values);
    std::string text;
    opened_->runner.run([&] {
      Batch batch = batch_of(asked);
      Listing listing;
      listing.limit = flags.number("limit", 0).value_or(UINT64_MAX);
      listing.source_crs = opened_->source->crs();
      if (asked.windows.are_points) listing.nearest = nearness_of(flags);
      if (flags.has("output")) {
        batch.path = named_output(flags);
        listing.format = choose_output_format(flags.text("format"), batch.path);
      } else {
        batch.sink = [&](std::string_view piece) { text += piece; };
      }
      const bool has_gds_windows = !listing.nearest && (asked.polygons.empty() || asked.windows.polygon);
      if (listing.format == OutputFormat::gds && !has_gds_windows)
        throw UsageError("GDSII takes the hits of boxes, or of one polygon; write another format");
      write_hits(batch, listing);
    });
    return text;
  }

 private:
  [[nodiscard]] Batch batch_of(const Asked& asked) const {
    return {*selection_, asked.windows, "", opened_->runner, asked.converter.get(), asked.polygons};
  }

  std::shared_ptr<Opened> opened_;
  std::unique_ptr<Selection> selection_;
};

void merge(const Flags& values) {
  const FlagValues flags(values);
  Runner runner(flags.sources());
  runner.run([&] { merge_shards(flags.sources(), named_output(flags), runner); });
}

}  // namespace

void bind_sources(py::module_& module) {
  bind_class<Opened, std::shared_ptr<Opened>>(module, "Source")
      .def(py::init<const Flags&>())
      .def(py::init<std::string_view, const std::string&, const std::string&,
                    const std::optional<std::string>&>())
      .def("crs", &Opened::crs)
      .def("saved_files", [](const Opened& opened) { return opened.source->saved_inputs.size(); })
      .def("info", &Opened::info)
      .def("save", &Opened::save)
      .def("render", &Opened::render)
      .def("tiles", &Opened::tiles);
  bind_class<Asked>(module, "Asked");
  bind_class<Selected>(module, "Selection")
      .def(py::init<std::shared_ptr<Opened>, const Flags&>())
      .def("ask", &Selected::ask)
      .def("counts", &Selected::counts)
      .def("pairs", &Selected::pairs)
      .def("hits", &Selected::hits);
  module.def("anchored", Opened::anchored);
  module.def("check_output", [](const Flags& values) { named_output(FlagValues(values)); });
  module.def("merge", merge);
}

}  // namespace mullion::python
