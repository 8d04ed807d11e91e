#include "io/files/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cstdio>
#include <filesystem>
#include <random>

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 16;

std::string link_to(const Descriptor& file) { return fmt::format("/proc/self/fd/{}", file.get()); }

/// A file without a name leaves nothing behind when the process is killed. Not every system has them.
Descriptor open_unnamed([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  Descriptor file(open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  if (file && access(link_to(file).c_str(), F_OK) == 0) return file;
#endif
  return Descriptor();
}

/// Sets the disk to work on each full stretch, so that `commit` needn't wait for all of a large file.
void start_writeback([[maybe_unused]] const Descriptor& file, [[maybe_unused]] std::size_t appended) {
#ifdef SYNC_FILE_RANGE_WRITE
  constexpr off_t stretch = off_t{8} << 20;
  const off_t size = lseek(file.get(), 0, SEEK_CUR);
  const off_t begin = (size - static_cast<off_t>(appended)) / stretch * stretch;
  const off_t end = size / stretch * stretch;
  // Only a head start: fsync reports what goes wrong.
  if (end > begin) sync_file_range(file.get(), begin, end - begin, SYNC_FILE_RANGE_WRITE);
#endif
}

}  // namespace

std::string temporary_path(const std::string& target) {
  std::random_device random;
  return fs::path(target).replace_filename(fmt::format(".mullion-{:08x}{:08x}", random(), random()));
}

OutputFile::OutputFile(const std::string& path) : name_(path) {
  struct stat status {};
  if (path.empty() || path == "-") {
    name_ = "standard output";
    file_ = Descriptor(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
  } else if (stat(path.c_str(), &status) != 0) {
    target_ = path;
    open_replacement();
  } else if (S_ISREG(status.st_mode)) {
    if (access(path.c_str(), W_OK) != 0) fail();
    target_ = fs::canonical(path);  // A symbolic link stays a link.
    open_replacement();
    if (file_) fchmod(file_.get(), status.st_mode & 0777);
  } else {
    file_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
  }
  if (!file_) fail();
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::open_replacement() {
  file_ = open_unnamed(fs::path(target_).parent_path());
  if (file_) return;
  const std::string path = temporary_path(target_);
  file_ = Descriptor(open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
  if (file_) temporary_ = path;
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > buffer_size) {
    write_through(buffer_);
    buffer_.clear();
  }
  if (bytes.size() >= buffer_size) {
    write_through(bytes);
  } else {
    buffer_ += bytes;
  }
}

void OutputFile::commit() {
  write_through(buffer_);
  buffer_.clear();
  if (target_.empty()) return;
  // Without this a power cut could leave the new name on empty content.
  if (fsync(file_.get()) != 0 && errno != EINVAL) fail();
  if (temporary_.empty()) {
    const std::string path = temporary_path(target_);
    if (linkat(AT_FDCWD, link_to(file_).c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
    temporary_ = path;
  }
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::write_through(std::string_view bytes) {
  if (!write_all(file_, bytes)) {
    if (errno == EPIPE) throw ClosedPipe();
    fail();
  }
  if (!target_.empty()) start_writeback(file_, bytes.size());
}

void OutputFile::fail() const { throw Error(fmt::format("{}: can't write: {}", name_, errno_text())); }

}  // namespace mullion::detail
