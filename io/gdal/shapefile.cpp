#include "io/gdal/shapefile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <filesystem>
#include <optional>

#include "io/files/input_file.hpp"
#include "io/gdal/handles.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

// Sizes and offsets are from the ESRI Shapefile Technical Description (1998) and the dBASE III file header.
constexpr std::size_t header_size = 100;
constexpr std::size_t record_header_size = 8;
constexpr std::size_t length_offset = 24;

struct Part {
  std::string path;
  std::uint64_t size;
};

std::optional<Part> part_at(const std::string& path) {
  VSIStatBufL status{};
  if (VSIStatL(path.c_str(), &status) != 0 || !VSI_ISREG(status.st_mode)) return std::nullopt;
  return Part{path, static_cast<std::uint64_t>(status.st_size)};
}

/// `extension` has a dot and lower-case letters.
std::optional<Part> companion(const std::string& shp, std::string extension) {
  if (auto part = part_at(std::filesystem::path(shp).replace_extension(extension))) return part;
  std::for_each(extension.begin() + 1, extension.end(),
                [](char& c) { c = static_cast<char>(c - 'a' + 'A'); });
  return part_at(std::filesystem::path(shp).replace_extension(extension));
}

Blob read_part(const Part& part, std::uint64_t most = UINT64_MAX) {
  std::vector<char> bytes(std::min(part.size, most));
  const OwnedFile file(VSIFOpenL(part.path.c_str(), "rb"));
  if (!file || VSIFReadL(bytes.data(), 1, bytes.size(), file.get()) != bytes.size()) {
    throw InputError(fmt::format("{}: can't read the file", part.path));
  }
  return Blob(std::move(bytes));
}

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (const char byte : bytes) number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

std::uint64_t little_endian(std::string_view bytes) {
  return big_endian(std::string(bytes.rbegin(), bytes.rend()));
}

[[noreturn]] void throw_truncated(const std::string& name, std::string_view extension, const Part& part) {
  throw InputError(fmt::format("{}: the {} file is truncated: it ends after {}", name, extension,
                               counted(part.size, "byte")));
}

/// The length that a .shp or .shx declares, which it must have.
std::uint64_t whole_length(const Part& part, const std::string& name, std::string_view extension) {
  if (part.size < header_size) throw_truncated(name, extension, part);
  const std::uint64_t length = 2 * big_endian(as_text(read_part(part, header_size)).substr(length_offset, 4));
  if (length > part.size || length < header_size) throw_truncated(name, extension, part);
  return length;
}

std::uint64_t dbf_rows(const Part& dbf, const std::string& name) {
  if (dbf.size < 32) throw_truncated(name, ".dbf", dbf);
  const Blob header = read_part(dbf, 32);
  const auto number = [&](std::size_t at, std::size_t size) {
    return little_endian(as_text(header).substr(at, size));
  };
  if (number(8, 2) + number(4, 4) * number(10, 2) > dbf.size) throw_truncated(name, ".dbf", dbf);
  return number(4, 4);
}

/// A .shx is the header of the .shp, and the offset and length of each record in 16-bit words.
Blob index_of(std::string_view shp, const std::string& name) {
  std::vector<char> index(shp.begin(), shp.begin() + header_size);
  const auto put_words = [&](std::size_t at, std::uint64_t bytes) {
    index.resize(std::max(index.size(), at + 4));
    for (std::size_t i = 0; i < 4; ++i) index[at + i] = static_cast<char>(bytes / 2 >> (24 - 8 * i));
  };
  for (std::uint64_t at = header_size; at + record_header_size <= shp.size();) {
    const std::uint64_t length = 2 * big_endian(shp.substr(at + 4, 4));
    put_words(index.size(), at);
    put_words(index.size(), length);
    at += record_header_size + length;
    if (at > shp.size())
      throw InputError(fmt::format("{}: the last record of the .shp file is truncated", name));
  }
  put_words(length_offset, index.size());
  return Blob(std::move(index));
}

}  // namespace

MemoryFolder::MemoryFolder() {
  static std::atomic<std::uint64_t> next = 0;
  path_ = fmt::format("/vsimem/mullion-{}", next++);
}

MemoryFolder::~MemoryFolder() {
  if (!contents_.empty()) VSIRmdirRecursive(path_.c_str());
}

std::string MemoryFolder::add(const std::string& name, Blob content) {
  std::string path = path_ + "/" + name;
  // The file is only ever opened for reading.
  auto* const bytes = reinterpret_cast<GByte*>(const_cast<std::byte*>(content.bytes().data()));
  const OwnedFile file(VSIFileFromMemBuffer(path.c_str(), bytes, content.bytes().size(), FALSE));
  contents_.push_back(std::move(content));
  return path;
}

std::vector<std::string> shapefiles_in_zip(const std::string& zip_path, const std::string& name) {
  const std::string root = "/vsizip/" + zip_path + "/";
  const CPLStringList entries(VSIReadDirRecursive(root.c_str()));
  if (entries.empty()) throw InputError(fmt::format("{}: the zip file is empty, truncated or damaged", name));
  std::vector<std::string> paths;
  std::uint64_t unpacked_size = 0;
  for (int i = 0; i < entries.size(); ++i) {
    const std::filesystem::path entry = entries[i];
    unpacked_size += part_at(root + entries[i]).value_or(Part{}).size;
    // macOS adds a file of metadata with this prefix for each real one.
    if (lower_case(entry.extension().string()) == ".shp" && !entry.filename().string().starts_with("._")) {
      paths.push_back(root + entries[i]);
    }
  }
  if (paths.empty())
    throw InputError(fmt::format("{}: the zip file holds no shapefile; unpack other formats first", name));
  if (unpacked_size > most_inflated(part_at(zip_path).value_or(Part{}).size)) {
    throw InputError(fmt::format("{}: the zip file grows more than {} times; if it is sound, unpack it first",
                                 name, max_compression_ratio));
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

PreparedShapefile prepare_shapefile(const std::string& path, const std::string& name, MemoryFolder& memory,
                                    Reporter& reporter) {
  const Part shp = part_at(path).value_or(Part{path, 0});
  const std::uint64_t length = whole_length(shp, name, ".shp");
  PreparedShapefile prepared{path, ""};
  std::optional<Part> shx = companion(path, ".shx");
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".shx")
    throw InputError(fmt::format("{}: this is a shapefile's index; name the .shp file", name));
  if (!shx || extension != ".shp") {
    const std::string stem = std::filesystem::path(path).stem();
    const Blob content = read_part(shp, length);
    prepared.path = memory.add(stem + ".shp", content);
    shx = part_at(memory.add(stem + ".shx", index_of(as_text(content), name)));
    for (const char* other : {".dbf", ".prj"}) {
      if (const auto part = companion(path, other)) memory.add(stem + other, read_part(*part));
    }
  }
  const std::uint64_t shapes =
      (whole_length(shx.value_or(Part{}), name, ".shx") - header_size) / record_header_size;
  if (const auto dbf = companion(path, ".dbf")) {
    if (const std::uint64_t rows = dbf_rows(*dbf, name); rows != shapes) {
      throw InputError(
          fmt::format("{}: the .shp file has {} and the .dbf file {}, so they don't belong together; "
                      "move the .dbf away to read the shapes alone",
                      name, counted(shapes, "shape"), counted(rows, "row")));
    }
  } else {
    reporter.warn(fmt::format("{}: there is no .dbf file, so the features have no attributes", name));
  }
  if (const auto cpg = companion(path, ".cpg")) {
    prepared.encoding = valid_utf8(trimmed(narrowed_start(as_text(read_part(*cpg, 100)), 100)));
  }
  return prepared;
}

}  // namespace mullion::detail
