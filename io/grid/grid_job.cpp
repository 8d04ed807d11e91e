#include "io/grid/grid_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "engine/parallel/tasks.hpp"
#include "io/output/text_format.hpp"
#include "io/render/painter.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

constexpr std::string_view manifest_name = "manifest.csv";
constexpr std::string_view manifest_header = "name,xmin,ymin,xmax,ymax,count\n";

/// In the order of GridFormat.
constexpr std::array<const char*, 3> extensions{".gds", ".geojson", ".png"};

bool is_grid_file(const std::filesystem::path& name) {
  const std::string stem = name.stem();
  const std::vector<std::string_view> indices = split(stem, '_');
  return !name.has_parent_path() && std::ranges::count(extensions, name.extension().string()) > 0 &&
         indices.size() == 2 && parse_integer(indices[0]) && parse_integer(indices[1]);
}

/// Memory doesn't grow with a tile, and one that turns out to be empty never reaches the disk.
class TileFile {
 public:
  TileFile(const OutputFolder& folder, std::string name) : folder_(folder), name_(std::move(name)) {}

  std::string& bytes() { return bytes_; }

  void drain_if_long() {
    if (bytes_.size() >= std::size_t{1} << 20) drain();
  }

  void drain() {
    folder_.write(name_, bytes_);
    bytes_.clear();
  }

 private:
  const OutputFolder& folder_;
  std::string name_;
  std::string bytes_;
};

// These return the number of hits.

std::uint64_t write_as_gds(const Selection& selection, const Box& window, TileFile& file) {
  return selection.write_gds({&window, 1}, UINT64_MAX, [&](std::string_view bytes) {
    file.drain_if_long();
    file.bytes() += bytes;
  });
}

std::uint64_t write_as_text(const Selection& selection, const Box& window, const TextFormat& format,
                            TileFile& file) {
  std::uint64_t hits = 0;
  selection.visit(window, [&](const Hit& hit) {
    format.append(file.bytes(), hit, {});
    if (++hits == 1) file.bytes().replace(0, format.separator().size(), format.opening());
    file.drain_if_long();
    return true;
  });
  file.bytes() += format.closing();
  return hits;
}

/// All tiles have the same pixels, which are as nearly square as whole numbers allow.
std::uint64_t write_as_png(const Selection& selection, const Box& window, const Painter& painter,
                           const GridRequest& request, TileFile& file) {
  const auto [min, max] = request.grid.window({0, 0});
  const double pixel = std::max(max.x - min.x, max.y - min.y) / request.pixels;
  const auto pixels = [&](double length) {
    return std::max(1, static_cast<int>(std::lround(length / pixel)));
  };
  const std::uint64_t hits = selection.count(window);
  if (hits > 0) file.bytes() = seamless_png(painter, {window, pixels(max.x - min.x), pixels(max.y - min.y)});
  return hits;
}

std::string name_of(const GridTile& tile) { return fmt::format("{}_{}", tile.column, tile.row); }

/// Its columns are those that --windows reads.
void write_manifest(const PlaneGrid& grid, std::span<const GridTile> tiles,
                    std::span<const std::uint64_t> counts, const OutputFolder& folder) {
  TileFile file(folder, std::string(manifest_name));
  std::string& text = file.bytes();
  text = manifest_header;
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    if (counts[i] == 0) continue;
    text += name_of(tiles[i]);
    const auto [min, max] = grid.window(tiles[i]);
    for (const double edge : {min.x, min.y, max.x, max.y}) append_number(text += ',', edge);
    text += fmt::format(",{}\n", counts[i]);
    file.drain_if_long();
  }
  file.drain();
}

}  // namespace

GridJob::GridJob(GridRequest request)
    : request_(std::move(request)),
      folder_(request_.path, OutputFolder::Signs{manifest_name, manifest_header, is_grid_file}) {}

void GridJob::run(const Source& source, QueryOptions query, Reporter& reporter) {
  const bool is_layout = source.kind() == SourceKind::layout;
  const GridFormat format = request_.format.value_or(is_layout ? GridFormat::gds : GridFormat::geojson);
  const bool as_gds = format == GridFormat::gds;
  if (as_gds && !is_layout) throw UsageError("-f gds applies to layouts, and this source is a map");
  if (source.crs().geographic) {
    throw UsageError(
        "--grid applies to layouts and projected maps, and this map is in degrees; use --zoom, or convert it "
        "with `mullion query --to-crs`");
  }
  const std::unique_ptr<Painter> painter =
      format == GridFormat::png ? plain_painter({source, query}) : nullptr;
  query.clip = !painter || !is_layout;
  if (!query.clip) query.match = Match::overlaps;  // It counts nearly the same shapes, and visits none.
  const std::unique_ptr<Selection> selection = source.select(query);

  // A count is quick only without a clip and filters, so a few of these tiles will turn out to be empty.
  const std::vector<GridTile> tiles = request_.grid.occupied(*source.select(
      {.layers = query.layers, .top = query.top, .depth = query.depth, .labels = query.labels}));

  const std::unique_ptr<TextFormat> geojson = geojson_format(
      {.fields = {selection->fields().begin(), selection->fields().end()}, .crs = source.crs()});
  std::vector<std::uint64_t> counts(tiles.size());
  std::atomic<std::uint64_t> done = 0;
  for_each_task(tiles.size(), [&](std::size_t i) {
    const Box window = request_.grid.window(tiles[i]);
    TileFile file(folder_, name_of(tiles[i]) + extensions[static_cast<std::size_t>(format)]);
    counts[i] = painter  ? write_as_png(*selection, window, *painter, request_, file)
                : as_gds ? write_as_gds(*selection, window, file)
                         : write_as_text(*selection, window, *geojson, file);
    if (counts[i] > 0) file.drain();
    reporter.progress("cutting tiles", ++done, tiles.size());
  });
  write_manifest(request_.grid, tiles, counts, folder_);
  folder_.replace();
}

}  // namespace mullion::detail
