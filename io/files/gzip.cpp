#include "io/files/gzip.hpp"

#include <libdeflate.h>

#include <memory>
#include <new>

namespace mullion::detail {
namespace {

/// Each thread keeps a compressor for each level.
template <int level>
std::string compressed(std::string_view bytes, decltype(&libdeflate_gzip_compress_bound) bound,
                       decltype(&libdeflate_gzip_compress) compress) {
  thread_local const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> deflater(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!deflater) throw std::bad_alloc();
  std::string out(bound(deflater.get(), bytes.size()), '\0');
  out.resize(compress(deflater.get(), bytes.data(), bytes.size(), out.data(), out.size()));
  return out;
}

}  // namespace

std::string gzipped(std::string_view bytes) {
  // Searching harder finds little in so few.
  const auto compress = bytes.size() < 1024 ? compressed<1> : compressed<5>;
  return compress(bytes, libdeflate_gzip_compress_bound, libdeflate_gzip_compress);
}

std::string zlib_compressed(std::string_view bytes) {
  return compressed<4>(bytes, libdeflate_zlib_compress_bound, libdeflate_zlib_compress);
}

}  // namespace mullion::detail
