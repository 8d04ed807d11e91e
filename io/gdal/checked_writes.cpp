#include "io/gdal/checked_writes.hpp"

#include <cpl_vsi.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <mutex>

namespace mullion::detail {
namespace {

constexpr const char* prefix = "/vsimullion/";

thread_local int first_error = 0;

std::FILE* stream(void* file) { return static_cast<std::FILE*>(file); }

/// Any call may empty the buffer, and so fail to write.
template <class Result>
Result noting_failure(void* file, Result result) {
  if (std::ferror(stream(file)) != 0 && first_error == 0) first_error = errno;
  return result;
}

/// C wants a seek between reading and writing, which GDAL leaves to its file systems, and glibc does without.
void install() {
  static VSIFilesystemPluginCallbacksStruct* const calls = VSIAllocFilesystemPluginCallbacksStruct();
  calls->stat = [](void*, const char* path, VSIStatBufL* status, int) { return VSIStatL(path, status); };
  calls->unlink = [](void*, const char* path) { return unlink(path); };
  calls->read_dir = [](void*, const char* path, int most) { return VSIReadDirEx(path, most); };
  calls->open = [](void*, const char* path, const char* mode) -> void* {
    std::FILE* const file = std::fopen(path, mode);
    if (file == nullptr && mode[0] != 'r' && first_error == 0) first_error = errno;
    return file;
  };
  calls->tell = [](void* file) { return static_cast<vsi_l_offset>(ftello(stream(file))); };
  calls->eof = [](void* file) { return std::feof(stream(file)); };
  calls->seek = [](void* file, vsi_l_offset offset, int from) {
    return noting_failure(file, fseeko(stream(file), static_cast<off_t>(offset), from));
  };
  calls->read = [](void* file, void* bytes, std::size_t size, std::size_t count) {
    return noting_failure(file, std::fread(bytes, size, count, stream(file)));
  };
  calls->write = [](void* file, const void* bytes, std::size_t size, std::size_t count) {
    return noting_failure(file, std::fwrite(bytes, size, count, stream(file)));
  };
  calls->flush = [](void* file) { return noting_failure(file, std::fflush(stream(file))); };
  calls->truncate = [](void* file, vsi_l_offset size) {
    noting_failure(file, std::fflush(stream(file)));
    return ftruncate(fileno(stream(file)), static_cast<off_t>(size));
  };
  calls->close = [](void* file) {
    const int result = std::fclose(stream(file));
    if (result != 0 && first_error == 0) first_error = errno;
    return result;
  };
  VSIInstallPluginHandler(prefix, calls);
}

}  // namespace

std::string checked_path(const std::string& path) {
  static std::once_flag is_installed;
  std::call_once(is_installed, install);
  first_error = 0;
  return prefix + path;
}

std::error_code write_failure() { return {first_error, std::generic_category()}; }

}  // namespace mullion::detail
