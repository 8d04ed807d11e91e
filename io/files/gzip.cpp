#include "io/files/gzip.hpp"

#include <libdeflate.h>

#include <memory>
#include <new>

namespace mullion::detail {

std::string gzipped(std::string_view bytes) {
  using Deflater = std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)>;
  thread_local const Deflater quick(libdeflate_alloc_compressor(1), libdeflate_free_compressor);
  thread_local const Deflater thorough(libdeflate_alloc_compressor(5), libdeflate_free_compressor);
  const Deflater& deflater =
      bytes.size() < 1024 ? quick : thorough;  // Searching harder finds little in so few.
  if (!deflater) throw std::bad_alloc();
  std::string out(libdeflate_gzip_compress_bound(deflater.get(), bytes.size()), '\0');
  out.resize(libdeflate_gzip_compress(deflater.get(), bytes.data(), bytes.size(), out.data(), out.size()));
  return out;
}

}  // namespace mullion::detail
