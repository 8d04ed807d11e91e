// Reads back the PMTiles archives that Mullion writes.

#include <protozero/varint.hpp>

#include "io/files/input_file.hpp"
#include "io/text/encoding.hpp"
#include "io/tiles/container.hpp"
#include "io/tiles/pmtiles.hpp"

namespace mullion::detail {
namespace {

using namespace pmtiles;

class PmTilesReader : public ArchiveReader {
 public:
  PmTilesReader(std::string path, Blob bytes) : path_(std::move(path)), bytes_(std::move(bytes)) {
    if (bytes_.bytes().size() < header_size) fail();
  }

  [[nodiscard]] Metadata shard_metadata() const override {
    const std::string text = valid_utf8(as_text(inflated(section(1))));
    return parse_metadata_json(parse_metadata_json(text, path_)[shard_member], path_);
  }

  void visit(const TileSink& sink) const override {
    const std::uint64_t tiles = number_at(72);
    std::uint64_t seen = 0;
    const auto visit_run = [&](const Entry& entry) {
      seen += entry.run;
      if (entry.run == 0 || seen > std::min(tiles, most_tiles) ||
          entry.number > first_tile_number(max_zoom + 1) - entry.run)
        fail();
      for (std::uint32_t i = 0; i < entry.run; ++i)
        sink(numbered_tile(entry.number + i), part(section(3), entry.offset, entry.size));
    };
    for (const Entry& entry : directory(section(0))) {
      if (entry.run > 0) {
        visit_run(entry);
        continue;
      }
      for (const Entry& inner : directory(part(section(2), entry.offset, entry.size))) visit_run(inner);
    }
  }

 private:
  [[noreturn]] void fail() const { throw InputError(path_ + ": the archive is truncated or damaged"); }

  [[nodiscard]] std::uint64_t number_at(std::size_t offset) const {
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < 8; ++i)
      number |= std::to_integer<std::uint64_t>(bytes_.bytes()[offset + i]) << 8 * i;
    return number;
  }

  [[nodiscard]] std::string_view part(std::string_view bytes, std::uint64_t offset,
                                      std::uint64_t size) const {
    if (offset > bytes.size() || size > bytes.size() - offset) fail();
    return bytes.substr(offset, size);
  }

  /// The root directory, the metadata, the leaves or the tiles.
  [[nodiscard]] std::string_view section(std::size_t i) const {
    return part(as_text(bytes_), number_at(8 + 16 * i), number_at(16 + 16 * i));
  }

  [[nodiscard]] Blob inflated(std::string_view bytes) const {
    return gunzipped({nullptr, std::as_bytes(std::span(bytes))}, path_);
  }

  [[nodiscard]] std::vector<Entry> directory(std::string_view stored) const try {
    const Blob plain = inflated(stored);
    const char* at = as_text(plain).data();
    const char* const end = at + plain.bytes().size();
    const auto next = [&] { return protozero::decode_varint(&at, end); };
    const std::uint64_t count = next();
    if (count > plain.bytes().size() / 4) fail();
    std::vector<Entry> entries(count);
    for (std::uint64_t number = 0; Entry & entry : entries) entry.number = number += next();
    for (Entry& entry : entries) entry.run = static_cast<std::uint32_t>(next());
    for (Entry& entry : entries) entry.size = static_cast<std::uint32_t>(next());
    for (std::uint64_t after = 0; Entry & entry : entries) {
      const std::uint64_t stated = next();
      entry.offset = stated == 0 ? after : stated - 1;
      after = entry.offset + entry.size;
    }
    return entries;
  } catch (const protozero::exception&) {
    fail();
  }

  std::string path_;
  Blob bytes_;
};

}  // namespace

std::unique_ptr<ArchiveReader> pmtiles::read(const std::string& path, Blob bytes) {
  return std::make_unique<PmTilesReader>(path, std::move(bytes));
}

}  // namespace mullion::detail
