#include "io/output/answers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <memory>

#include "io/files/output_file.hpp"
#include "io/files/staging_folder.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/shape_converter.hpp"
#include "io/output/ordered_output.hpp"
#include "io/output/sum.hpp"
#include "io/output/text_format.hpp"
#include "io/source/fields.hpp"
#include "io/text/value_text.hpp"
#include "io/windows/window_converter.hpp"

namespace mullion::detail {
namespace {

constexpr std::string_view answering = "answering";

/// Text that surrounds and separates the records.
struct Frame {
  std::string opening = {};
  std::string_view separator = {};
  std::string closing = {};
};

/// Writes the text of items 0 to `count` - 1.
void write_items(const Batch& batch, const Frame& frame, std::size_t count,
                 const std::function<void(std::size_t item, TaskText&)>& produce) {
  // Many tasks balance the load, and several items a task keep small windows from queueing for their turn.
  const std::size_t per_task = std::clamp<std::size_t>(count / 512, 1, 256);
  const std::size_t tasks = (count + per_task - 1) / per_task;
  std::optional<OutputFile> file;
  if (!batch.sink) file.emplace(batch.path);
  const auto write = [&](std::string_view text) { file ? file->write(text) : batch.sink(text); };
  write(frame.opening);
  bool is_first = true;
  write_in_order(
      tasks,
      [&](std::size_t task, TaskText& text) {
        for (std::size_t i = task * per_task; i < std::min(count, (task + 1) * per_task); ++i)
          produce(i, text);
      },
      [&](std::size_t task, std::string_view text) {
        if (!text.empty() && std::exchange(is_first, false)) text.remove_prefix(frame.separator.size());
        write(text);
        batch.reporter.progress(answering, task, tasks);
      });
  write(frame.closing);
  if (file) file->commit();
}

/// The hits as they are to be written: limited, and in the wanted CRS.
class HitStream {
 public:
  HitStream(const Batch& batch, const Listing& listing)
      : batch_(batch), limit_(listing.limit), nearest_(listing.nearest) {
    const Selection& selection = batch.selection;
    schema_ = {.fields = {selection.fields().begin(), selection.fields().end()},
               .id = selection.id_type(),
               .names_layers = selection.names_layers(),
               .several_windows = batch.windows.boxes.size() > 1,
               .crs = listing.source_crs};
    if (nearest_) {
      vacate_name(schema_.fields, "distance");
      schema_.fields.push_back({"distance", FieldType::real});
      schema_.window_field = "point";
    }
    if (batch.windows.from_file) {
      schema_.window = batch.windows.names.empty() ? FieldType::integer : FieldType::text;
      vacate_name(schema_.fields, schema_.window_field);
    }
    if (!listing.to_crs.empty()) convert_to(listing.to_crs);
    const bool are_boxes =
        !nearest_ && !batch.windows.polygon && batch.polygons.empty() && batch.converter == nullptr;
    if (are_boxes && batch.windows.boxes.size() <= most_split_windows && limit_ == UINT64_MAX)
      split_windows();
  }

  [[nodiscard]] const HitSchema& schema() const { return schema_; }

  /// The stream comes in parts, which different threads may take.
  [[nodiscard]] std::size_t parts() const { return runs_ ? runs_->size() : batch_.windows.boxes.size(); }

  template <class Write>
  void visit(std::size_t part, Write write) const {
    if (limit_ == 0) return;
    const Value label = batch_.windows.label(runs_ ? (*runs_)[part].window : part);
    std::uint64_t written = 0;
    Shape converted;
    const HitSink sink = [&](Hit hit) {
      if (converter_) hit.shape = converter_->convert(hit.shape, converted);
      write(hit, label);
      return ++written < limit_;
    };
    if (runs_) {
      (*runs_)[part].hits(sink);
    } else if (nearest_) {
      visit_nearest(batch_.windows.boxes[part].min, *nearest_, sink);
    } else {
      batch_.window(part).visit(batch_.selection, sink);
    }
  }

 private:
  struct Run {
    std::size_t window;
    HitRun hits;
  };

  /// A few large windows would keep only one thread busy. The runs of many could fill the memory.
  static constexpr std::size_t most_split_windows = 32;

  void split_windows() {
    runs_.emplace();
    for (std::size_t window = 0; window < batch_.windows.boxes.size(); ++window) {
      for (HitRun& hits : batch_.selection.split(batch_.windows.boxes[window]))
        runs_->push_back({window, std::move(hits)});
    }
  }

  void visit_nearest(const Point& point, const Nearness& nearness, const HitSink& sink) const {
    std::vector<Property> properties;
    batch_.selection.visit_nearest(point, nearness, [&](Hit hit, double distance) {
      properties.assign(hit.properties.begin(), hit.properties.end());
      properties.push_back({static_cast<std::uint32_t>(schema_.fields.size() - 1), distance});
      hit.properties = properties;
      return sink(hit);
    });
  }

  void convert_to(const std::string& definition) {
    if (!is_known(schema_.crs)) throw UsageError("--to-crs: the source has no known CRS to convert from");
    const Crs target = crs_named(definition, "--to-crs");
    if (!is_same(schema_.crs, target)) converter_ = std::make_unique<ShapeConverter>(schema_.crs, target);
    schema_.crs = target;
  }

  const Batch& batch_;
  std::uint64_t limit_;
  std::optional<Nearness> nearest_;
  HitSchema schema_;
  std::unique_ptr<const ShapeConverter> converter_;
  std::optional<std::vector<Run>> runs_;
};

std::unique_ptr<TextFormat> text_format(OutputFormat format, const HitSchema& schema) {
  if (format == OutputFormat::geojson) return geojson_format(schema);
  if (format == OutputFormat::geojson_sequence) return geojson_sequence_format(schema);
  return format == OutputFormat::csv ? csv_format(schema) : ids_format(schema);
}

void write_as_text(const Batch& batch, const HitStream& stream, const TextFormat& format) {
  const Frame frame{format.opening(), format.separator(), format.closing()};
  write_items(batch, frame, stream.parts(), [&](std::size_t part, TaskText& out) {
    stream.visit(part, [&](const Hit& hit, const Value& label) {
      format.append(out.text(), hit, label);
      out.drain_if_long();
    });
  });
}

void write_through_gdal(const Batch& batch, const HitStream& stream, OutputFormat format) {
  StagingFolder staging(batch.path);
  const auto writer = gdal().create({staging.file(), batch.path, format, stream.schema()}, batch.reporter);
  for (std::size_t part = 0; part < stream.parts(); ++part) {
    stream.visit(part, [&](const Hit& hit, const Value& label) { writer->write(hit, label); });
    if (part % 16 == 0) batch.reporter.progress(answering, part, stream.parts());
  }
  writer->close();
  // What describes an earlier shapefile of this name would misdescribe the new one.
  if (format == OutputFormat::shapefile) staging.supersede({".prj", ".qix", ".sbn", ".sbx", ".qpj"});
  if (format == OutputFormat::geopackage) staging.supersede_sqlite_logs();
  staging.commit();
}

}  // namespace

Window Batch::window(std::size_t i) const {
  const Window given{windows.boxes[i], polygons.empty() ? windows.polygon : polygons[i]};
  return converter == nullptr ? given : (*converter)(given);
}

void write_counts(const Batch& batch) {
  write_items(batch, {}, batch.windows.boxes.size(), [&](std::size_t i, TaskText& out) {
    out.text() += std::to_string(batch.window(i).count(batch.selection));
    out.text() += '\n';
  });
}

void write_sums(const Batch& batch) {
  write_items(batch, {}, batch.windows.boxes.size(), [&](std::size_t i, TaskText& out) {
    append_plain(out.text(), sum_of(batch.selection, batch.window(i), 0));
    out.text() += '\n';
  });
}

void write_densities(const Batch& batch) {
  const auto& polygon = batch.windows.polygon;
  write_items(batch, {"window,layer,share\n"}, batch.windows.boxes.size(), [&](std::size_t i, TaskText& out) {
    for (const auto& [layer, share] : polygon ? batch.selection.density_in_polygon(*polygon)
                                              : batch.selection.density(batch.windows.boxes[i])) {
      for (const Value& cell : {batch.windows.label(i), Value(std::string_view(layer))}) {
        append_csv(out.text(), cell);
        out.text() += ',';
      }
      append_number(out.text(), share);
      out.text() += '\n';
    }
  });
}

void write_hits(const Batch& batch, const Listing& listing) {
  if (listing.format == OutputFormat::gds) {
    OutputFile out(batch.path);
    const ByteSink write = [&](std::string_view bytes) { out.write(bytes); };
    if (batch.windows.polygon) {
      batch.selection.write_gds_in_polygon(*batch.windows.polygon, listing.limit, write);
    } else {
      batch.selection.write_gds(batch.windows.boxes, listing.limit, write);
    }
    out.commit();
    return;
  }
  const HitStream stream(batch, listing);
  if (const Crs& crs = stream.schema().crs; listing.format == OutputFormat::geojson_sequence &&
                                            !batch.path.empty() && is_known(crs) && !crs.geographic) {
    batch.reporter.warn(
        fmt::format("{}: the format can't say that this is {}; see --to-crs", batch.path, crs.name));
  }
  if (is_text(listing.format)) {
    write_as_text(batch, stream, *text_format(listing.format, stream.schema()));
  } else {
    write_through_gdal(batch, stream, listing.format);
  }
}

}  // namespace mullion::detail
